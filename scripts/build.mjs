// Builds dist/, first installing the dependencies on a fresh clone.
import { execSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync, rmSync } from 'node:fs';

const run = (command) => execSync(command, { stdio: ['ignore', process.stderr, process.stderr] });

if (existsSync('node_modules/typescript')) {
  rmSync('dist', { recursive: true, force: true });
  run('tsc');
  // Node takes a tenth of a second and 5 MB more to load the same code as hundreds of files. Libraries stay apart.
  const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const { build: join } = await import('rolldown');
  await join({
    input: 'dist/src/cli/main.js',
    platform: 'node',
    external: Object.keys(dependencies).map((name) => new RegExp(`^${name}(/|$)`)),
    output: { dir: 'dist/src/cli', chunkFileNames: 'chunk-[hash].js', comments: false },
  });
  chmodSync('dist/src/cli/main.js', 0o755);
  const { build } = await import('esbuild');
  await build({
    entryPoints: ['app.tsx', 'app.css', 'index.html', 'icon.svg', 'icon.png', 'app.webmanifest'].map(
      (name) => `src/web/${name}`,
    ),
    loader: { '.html': 'copy', '.svg': 'copy', '.png': 'copy', '.webmanifest': 'copy' },
    outdir: 'dist/web',
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
  });
} else {
  // Its `prepare` step comes back here to build.
  run('npm ci --include=dev');
}
