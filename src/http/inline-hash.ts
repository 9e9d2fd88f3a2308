import { createHash } from 'node:crypto';

/** What a content security policy says to allow one inline style or script. */
export const inlineHash = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
