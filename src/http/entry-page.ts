import type { FastifyReply } from 'fastify';
import { html, type Markup } from '../util/markup.js';
import { inlineHash } from './inline-hash.js';

// These pages come before any login, when the console's own files are not served, so they carry their style and script.

const STYLE = html`
:root { color-scheme: light dark; font: 17px / 1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
main, form { display: grid; grid-template-columns: minmax(0, 1fr); gap: 0.9rem; }
main { max-width: 24rem; margin: 8vh auto 2rem; padding: 0 0.5rem; }
h1, p { margin: 0; }
h1 { font-size: 1.6rem; }
label { display: grid; gap: 0.2rem; font-weight: 600; }
details > * + * { margin-top: 0.9rem; }
summary { padding: 0.5rem 0; cursor: pointer; }
input, button, textarea { min-width: 0; font: inherit; font-weight: 400; padding: 0.7rem; border: 1px solid #80868b; border-radius: 0.5rem; }
button { border-color: #1a6a61; background: #1a6a61; color: #fff; font-weight: 600; cursor: pointer; }
small { margin-top: -0.7rem; font-size: 0.9rem; opacity: 0.8; }
[role="alert"] { padding: 0.7rem 1rem; border-radius: 0.5rem; background: #fcefcf; color: #6e4700; white-space: pre-line; }
`;

/** A link brings its code or token after the `#`, which no server or preview sees. */
const SCRIPT = html`
const field = (name) => document.forms[0]?.elements.namedItem(name) ?? {};
const fill = () => {
  for (const [name, value] of new URLSearchParams(location.hash.slice(1))) {
    if (name === 'code' || name === 'token') field(name).value = value;
    if (name === 'path') field('address').value = location.origin + '/' + value;
  }
};
fill();
addEventListener('hashchange', fill);
// The links that an admin made in this tab are not for whoever logs in next.
if (field('token').name) addEventListener('submit', () => sessionStorage.clear());
field('timezone').value = Intl.DateTimeFormat().resolvedOptions().timeZone;
document.querySelector('#copy')?.addEventListener('click', ({ target }) => {
  document.querySelector('textarea').select();
  if (document.execCommand('copy')) target.textContent = 'Copied';
});
`;

const HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'cache-control': 'no-store',
  'content-security-policy': `default-src 'none'; style-src ${inlineHash(STYLE.text)}; script-src ${inlineHash(SCRIPT.text)}; img-src data:; form-action 'self'; frame-ancestors 'none'`,
};

export interface EntryPage {
  title: string;
  body: Markup;
  /** What went wrong. */
  notice?: string;
}

export function sendEntryPage(reply: FastifyReply, status: number, { title, body, notice }: EntryPage): FastifyReply {
  const page = html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
<main>
<h1>${title}</h1>
${notice ? html`<p role="alert">${notice}</p>` : ''}
${body}
</main>
<script>${SCRIPT}</script>
</html>
`;
  return reply.code(status).headers(HEADERS).send(page.text);
}

export const codeField = (typed = ''): Markup => html`
<label>Set-up code <input name="code" value="${typed}" required autocomplete="off" autocapitalize="characters" spellcheck="false" aria-describedby="code-hint"></label>
<small id="code-hint">Hearthwatch printed it when it started. As a service or in Docker, it is in the log.</small>`;

export const WRONG_CODE = 'That is not the code. Each start of Hearthwatch prints a new one, which works once.';
