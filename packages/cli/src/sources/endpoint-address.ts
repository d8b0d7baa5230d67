import { isIP } from 'node:net'
import { refuse } from '@hookline/internal'

export const DEFAULT_BASE_PATH = '/_hooks'

/** Reads `--url` as people type or paste it. The path has no closing slash, so it may be empty. */
export function parseAddress(text: string): { origin: string; path: string } {
  const typed = text.trim().replace(/^:?(?=\d+(\/|$))/, 'localhost:')
  const full = /^[a-z][a-z\d+.-]*:\/\//i.test(typed) ? typed : `${schemeFor(typed)}://${typed}`
  const url = URL.canParse(full) ? new URL(full) : undefined

  // Neither message repeats the text, which may hold a password.
  if (!url || !/^https?:$/.test(url.protocol) || /^[./]/.test(typed)) {
    refuse('--url takes an HTTP address, such as http://localhost:3000.')
  }
  if (url.username || url.password) {
    refuse('--url takes no user or password. Put the token in HOOKLINE_TOKEN.')
  }
  const path = url.pathname
    .replace(/\/+$/, '')
    .replace(/(?<=\/_hooks)\/(listeners|services|problems)$/, '')
  return { origin: url.origin, path }
}

/** A domain gets TLS, so that a guess does not send the token across the internet in the clear. */
function schemeFor(typed: string): string {
  const host = URL.canParse(`http://${typed}`) ? new URL(`http://${typed}`).hostname : ''
  return host.includes('.') && !isIP(host) && !host.endsWith('.localhost') ? 'https' : 'http'
}
