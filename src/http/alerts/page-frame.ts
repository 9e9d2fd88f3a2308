import { html, type Markup } from '../../util/markup.js';
import { inlineHash } from '../inline-hash.js';

const STYLE = `:root { color-scheme: light dark; font: 1.125rem/1.45 system-ui, sans-serif; --page: #f5f3ee; --card: #fff;
  --ink: #22272b; --muted: #5b646c; --edge: #868d93; --accent: #1a6a61; --critical: #a61c1c }
@media (prefers-color-scheme: dark) { :root { --page: #15191c; --card: #1f2529; --ink: #e8eaec; --muted: #a5aeb5;
  --accent: #72cfc2; --critical: #ffaaa1 } }
body { max-width: 32rem; margin: 1rem auto; padding: 0 1rem; overflow-wrap: anywhere; color: var(--ink); background: var(--page) }
main, section, form { display: grid; gap: .6rem }
main { gap: 1.1rem }
section:empty { display: none }
h1, h2, p, ol { margin: 0 }
h1 { font-size: 1.6rem; line-height: 1.2 }
h2, small, ol { font-size: .9rem; color: var(--muted) }
ol { padding: 0; list-style: none }
time { margin-right: .4rem; font-variant-numeric: tabular-nums }
.notes { white-space: pre-line }
button, a { min-height: 1.5rem; padding: .75rem; border: 1px solid var(--edge); border-radius: .5rem; font: inherit;
  font-weight: 600; text-align: center; text-decoration: none; color: inherit; background: var(--card); cursor: pointer }
a { color: var(--accent) }
.main { padding: 1.1rem; border: 0; font-size: 1.3rem; color: var(--card); background: var(--critical) }
:focus-visible { outline: 3px solid var(--accent); outline-offset: 2px }
#lost { position: sticky; top: 0; margin-bottom: 1rem; padding: .75rem; color: var(--page); background: var(--ink) }`;

/** Only the sections that have changed are replaced, so that the rest keep their focus. */
const SCRIPT = `setInterval(async () => {
  if (document.hidden || !document.querySelector('main[data-open]')) return;
  const fresh = await fetch(location.href, { signal: AbortSignal.timeout(4000) })
    .then(async (answer) => new DOMParser().parseFromString(await answer.text(), 'text/html').querySelector('main[data-alert]'))
    .catch(() => null);
  document.getElementById('lost').hidden = fresh !== null;
  const main = document.querySelector('main');
  if (!fresh) return;
  if (fresh.children.length !== main.children.length) return main.replaceWith(fresh);
  [...fresh.children].forEach(({ innerHTML }, index) => {
    if (main.children[index].innerHTML !== innerHTML) main.children[index].innerHTML = innerHTML;
  });
}, 5000);`;

export const PAGE_HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'content-security-policy': `default-src 'none'; style-src ${inlineHash(STYLE)}; script-src ${inlineHash(SCRIPT)}; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'`,
  'x-robots-tag': 'noindex',
};

/**
 * A whole page in one answer, so that a proxy need expose nothing but the link. It works without its script, which
 * keeps it up to date while `isOpen`. The first section is read out when it changes.
 */
export function framed(sections: readonly (Markup | Markup[])[], isOpen = false): string {
  const body = sections.map(
    (content, index) => html`<section aria-live="${index === 0 ? 'polite' : 'off'}">${content}</section>`.text,
  );
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Hearthwatch</title>
<style>${STYLE}</style>
<p id="lost" role="alert" hidden>No connection. This page may be out of date.</p>
<main data-alert${isOpen ? ' data-open' : ''}>
${body.join('\n')}
</main>
<script>${SCRIPT}</script>
</html>
`;
}
