// The wiring file's format: { "version": 1, "wiring": { … } }.
import { HooklineError } from '@hookline/core'
import { parseJson } from './parse-json.ts'
import { printable } from '../printable.ts'
import { isRecord } from '../records.ts'
import type { Path } from '../wiring-error.ts'

const VERSION = 1

/** A wiring that is not yet checked, and where its parts stand. */
export interface Document {
  wiring: unknown
  /** The `file:line:column` of a path from the wiring's root. */
  sourceOf(path: Path): string
}

type Fail = (place: string, message: string) => never

export const encode = (wiring: unknown): Buffer =>
  Buffer.from(`${JSON.stringify({ version: VERSION, wiring }, undefined, 2)}\n`)

/** Reads the bytes of the file called `name`. */
export function decode(bytes: Buffer, name: string): Document {
  const fail = (place: string, message: string, code = 'INVALID_WIRING_FILE'): never => {
    throw new HooklineError(code, printable(`${name}:${place}: ${message}`))
  }
  const text = textOf(bytes, fail)
  if (!text.trim()) fail('1:1', 'The file is empty. Restore it, or delete it for an empty wiring.')

  const json = parseJson(text, fail)
  const shape = `The file must hold { "version": ${VERSION}, "wiring": { … } }.`
  if (!isRecord(json.value)) return fail(json.placeOf([]), shape)
  const { version, wiring, ...rest } = json.value
  if (Number.isInteger(version) && (version as number) > VERSION) {
    const message = `The wiring has format ${version as number}, and this release reads ${VERSION}. Upgrade hookline.`
    fail(json.placeOf(['version']), message, 'NEWER_WIRING_FILE')
  }
  if (version !== VERSION)
    fail(json.placeOf(['version']), `"version" must be the number ${VERSION}.`)
  for (const key of Object.keys(rest)) fail(json.placeOf([key]), `"${key}" is unknown. ${shape}`)
  if (!isRecord(wiring)) fail(json.placeOf(['wiring']), shape)
  return { wiring, sourceOf: (path) => `${name}:${json.placeOf(['wiring', ...path])}` }
}

function textOf(bytes: Buffer, fail: Fail): string {
  const encoding = encodingOf(bytes, fail)
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes)
  } catch {
    const lines =
      new TextDecoder(encoding)
        .decode(bytes)
        .split('\uFFFD')[0]
        ?.split(/\r\n?|\n/) ?? []
    const place = `${lines.length}:${(lines.at(-1)?.length ?? 0) + 1}`
    return fail(place, `This is not valid ${encoding.toUpperCase()}. Save the file as UTF-8.`)
  }
}

/** JSON starts with an ASCII character, so zero bytes show UTF-16 even without its mark. */
function encodingOf(bytes: Buffer, fail: Fail): string {
  const start = bytes.toString('hex', 0, 4)
  if (/^(fffe0000|0000feff)/.test(start)) fail('1:1', 'The file is UTF-32. Save it as UTF-8.')
  if (/^(fffe|..00)/.test(start)) return 'utf-16le'
  return /^(feff|00)/.test(start) ? 'utf-16be' : 'utf-8'
}
