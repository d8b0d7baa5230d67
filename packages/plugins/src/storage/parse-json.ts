// JSON.parse keeps only the last of two equal keys, and cannot say on which line a value stands.
import type { Path } from '../wiring-error.ts'

export const MAX_DEPTH = 64

interface Json {
  value: unknown
  /** The `line:column` of a value or, if it is absent, of the nearest one around it. */
  placeOf(path: Path): string
}

const space = /[ \t\n]*/y
const string = /"(?:[^"\\\n]|\\.)*"/y
const literal = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y

export function parseJson(source: string, fail: (place: string, message: string) => never): Json {
  const text = source.replace(/\r\n?/g, '\n')
  const places = new Map<string, string>()
  let [at, line, lineStart] = [0, 1, 0]

  /** Moves to the next token, and gives its place. */
  function here(): string {
    space.lastIndex = at
    for (const end = at + (space.exec(text)?.[0].length ?? 0); at < end; at++) {
      if (text[at] === '\n') [line, lineStart] = [line + 1, at + 1]
    }
    return `${line}:${at - lineStart + 1}`
  }

  function expected(what: string): never {
    const place = here()
    const point = text.codePointAt(at)
    if (point === undefined) fail(place, `Expected ${what}, but the file ends.`)
    const code = `U+${point.toString(16).toUpperCase().padStart(4, '0')}`
    const found = point > 32 && point < 127 ? `'${text[at]}'` : code
    fail(place, `Expected ${what}, but found ${found}.`)
  }

  function take(sign: string): boolean {
    here()
    return text[at] === sign && ++at > 0
  }

  function scalar(pattern: RegExp, what: string): unknown {
    const place = here()
    pattern.lastIndex = at
    const token = pattern.exec(text)?.[0]
    if (!token && pattern === string && text[at] === '"') fail(place, 'This text is never closed.')
    at += token?.length ?? expected(what)
    let value: unknown
    try {
      value = JSON.parse(token ?? '')
    } catch {
      fail(place, 'This text has a tab, a control character or a bad escape. Write \\ as \\\\.')
    }
    return value === Infinity || value === -Infinity
      ? fail(place, 'This number is too large.')
      : value
  }

  function members(close: string, member: () => void): void {
    if (take(close)) return
    do member()
    while (take(','))
    if (!take(close)) expected(`',' or '${close}'`)
  }

  function object(path: Path): object {
    const result: Record<string, unknown> = {}
    members('}', () => {
      const place = here()
      const key = scalar(string, 'a key in double quotes') as string
      if (key === '__proto__') fail(place, 'The key "__proto__" is not allowed. Remove it.')
      if (Object.hasOwn(result, key)) fail(place, `The key "${key}" is here twice. Join the two.`)
      if (!take(':')) expected("':'")
      result[key] = any([...path, key], place)
    })
    return result
  }

  function any(path: Path, place = here()): unknown {
    if (path.length > MAX_DEPTH) fail(place, `This is nested more than ${MAX_DEPTH} levels deep.`)
    places.set(JSON.stringify(path), place)
    if (take('{')) return object(path)
    if (!take('[')) return scalar(text[at] === '"' ? string : literal, 'a value')
    const items: unknown[] = []
    members(']', () => items.push(any([...path, items.length])))
    return items
  }

  const value = any([])
  here()
  if (at < text.length) expected('the end of the file')
  const placeOf = (path: Path): string =>
    places.get(JSON.stringify(path)) ?? placeOf(path.slice(0, -1))
  return { value, placeOf }
}
