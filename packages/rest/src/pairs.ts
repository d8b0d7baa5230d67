// Left alone, qs drops or reshapes whatever passes its limits or its grammar. Here that is a 400.
import qs from 'qs'
import { BadRequest } from './errors.ts'
import type { Settings } from './settings.ts'
import { checkStructure, reservedKey, tooDeep } from './structure.ts'

/** Parses `a=1&b[c][]=2`, from a query string or a form. */
export function parsePairs(
  subject: string,
  text: string,
  { maxDepth, maxKeys }: Settings,
  unescape: (part: string) => string = decodeURIComponent,
): Record<string, unknown> {
  const pairs = text.split('&').filter(Boolean)
  if (pairs.length > maxKeys) throw new BadRequest(`${subject} has more than ${maxKeys} keys.`)

  // An index makes qs allocate that many slots. Arrays without gaps stay within this sum.
  let slots = maxKeys ** 2
  function checkKey(key: string): void {
    if (!/^[^[\]]+(\[[^[\]]*\])*$/.test(key)) {
      throw new BadRequest(`${subject} has a malformed key. Write keys as a, a[b] or a[].`)
    }
    const parts = key.replaceAll(']', '').split('[')
    if (parts.includes('__proto__')) throw reservedKey(subject)
    if (parts.length > maxDepth) throw tooDeep(subject, maxDepth)
    for (const part of parts.slice(1)) if (/^[1-9]\d*$/.test(part)) slots -= Number(part)
    if (slots < 0) throw new RangeError()
  }

  try {
    const parsed = qs.parse(pairs.join('&'), {
      // Or it would drop a field named "valueOf". It makes own properties only.
      allowPrototypes: true,
      arrayLimit: maxKeys,
      parameterLimit: Infinity,
      depth: maxDepth,
      throwOnLimitExceeded: true,
      decoder(part, _default, _charset, role) {
        const decoded = unescape(part.replaceAll('+', ' '))
        if (role === 'key') checkKey(decoded)
        return decoded
      },
    })
    checkStructure(subject, parsed, maxDepth)
    return parsed
  } catch (error) {
    if (error instanceof URIError) throw new BadRequest(`${subject} has a broken percent-encoding.`)
    if (!(error instanceof RangeError)) throw error
    throw new BadRequest(`${subject} has too large an index. Count from 0, to below ${maxKeys}.`)
  }
}
