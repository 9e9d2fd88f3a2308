// npm run bench              every figure of docs/performance.md, in about 50 minutes
// npm run bench -- --brief   every program in bench/ and scripts/ on tiny input, to show that each still runs
import { execFile, execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { promisify } from 'node:util';
import { packageFile } from '../src/util/package-files.js';
import { BRIEF } from './support/brief.js';

/** Some mostly wait for real time to pass, so more run at once than a small machine has cores. */
const AT_ONCE = 3;
/** These wait longest, and so start first. */
const REAL_TIME = ['bench/cluster.ts', 'bench/replay-agreement.ts', 'bench/alert-latency.ts', 'bench/gateway.ts'];
const HUNG_MS = 300_000;

const argsFor = (program: string): string[] => ['--expose-gc', '--import', 'tsx', packageFile(program)];

function runInFull(): void {
  for (const name of ['framers', 'recognize', 'rehearse', 'train-command', 'gateway', 'hold-ups', 'soak']) {
    console.log(`\n${name}`);
    execFileSync(process.execPath, argsFor(`bench/${name}.ts`), { stdio: 'inherit' });
  }
}

async function runBriefly(program: string): Promise<void> {
  const began = performance.now();
  try {
    await promisify(execFile)(process.execPath, [...argsFor(program), '--brief'], { timeout: HUNG_MS });
    console.log(`ok     ${program}, ${((performance.now() - began) / 1000).toFixed(0)} s`);
  } catch (error) {
    const { stdout, message } = error as Error & { stdout: string };
    console.error(`FAILED ${program}\n${stdout}${message}`);
    process.exitCode = 1;
  }
}

async function runAllBriefly(): Promise<void> {
  const programs = ['bench', 'scripts']
    .flatMap((folder) => readdirSync(packageFile(folder)).map((name) => `${folder}/${name}`))
    .filter((path) => path.endsWith('.ts') && path !== 'bench/all.ts');
  const queue = new Set([...REAL_TIME, ...programs]).values();
  await Promise.all(
    Array.from({ length: AT_ONCE }, async () => {
      for (const program of queue) await runBriefly(program);
    }),
  );
}

if (BRIEF) await runAllBriefly();
else runInFull();
