export type IsSecret = (key: string) => boolean

const WORDS = [
  'password',
  'passwd',
  'passphrase',
  'secret',
  'token',
  'authorization',
  'cookie',
  'credential',
  'apikey',
  'accesskey',
  'privatekey',
  'sessionid',
  'jwt',
  'cardnumber',
  'cvv',
]

/** So that `apiKey`, `API_KEY` and `x-api-key` all hold one word. */
const letters = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '')

export function createSecrets(extra: readonly string[]): IsSecret {
  const secret = new RegExp([...WORDS, ...extra.map(letters)].join('|'))
  return (key) => secret.test(letters(key))
}
