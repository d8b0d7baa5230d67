import { Context } from './context.ts'
import { BadRequest, HttpError } from './errors.ts'
import { parsePairs } from './pairs.ts'
import type { Settings } from './settings.ts'
import { checkStructure } from './structure.ts'

const FORM = 'application/x-www-form-urlencoded'
/** `fetch` labels any string as text/plain. */
const JSON_TYPES = /^(|text\/plain|(application|text)\/([^;]+\+)?json)$/
const utf8 = new TextDecoder('utf-8', { fatal: true })

/** Keeps a body for `context.request`, and makes it the context's `data` if it is of a known type. */
export function takeBody(
  context: Context,
  body: Uint8Array<ArrayBuffer>,
  settings: Settings,
): void {
  const exchange = Context.exchangeOf(context)
  const { headers } = context
  exchange.body = body
  if (body.length === 0) return
  if (exchange.action?.isRaw) return leaveUnparsed(context, body)
  if ((headers.get('content-encoding') ?? 'identity') !== 'identity') {
    throw new HttpError(415, 'Send the body without a Content-Encoding.')
  }

  const { format, charset } = parseContentType(headers.get('content-type') ?? '')
  if (!format) {
    if (context.method) throw new HttpError(415, 'Send the body as JSON or as a URL-encoded form.')
    return leaveUnparsed(context, body)
  }

  const decoder = decoderFor(body, charset)
  const text = decode(decoder, body)
  // No form starts with a bare brace or bracket, but curl -d labels JSON as one.
  if (format === 'form' && !/^\s*[{[]/.test(text)) {
    context.data = decoder.encoding.startsWith('utf-')
      ? parsePairs('The body', text, settings)
      : parseLegacyForm(decoder, body, settings)
  } else {
    const data = parseJson(text)
    checkStructure('The body', data, settings.maxDepth)
    context.data = data
  }
}

function parseContentType(header: string): { format?: 'json' | 'form'; charset?: string } {
  // Most requests say just this, and are spared the patterns.
  if (header === 'application/json') return { format: 'json' }
  const label = header.toLowerCase()
  const type = label.slice(0, label.includes(';') ? label.indexOf(';') : undefined).trim()
  const charset = /;\s*charset="?([^\s";]+)/.exec(label)?.[1]
  if (type === FORM) return { format: 'form', charset }
  return JSON_TYPES.test(type) ? { format: 'json', charset } : {}
}

/** The handler gets a request that is truly unread, which `fetch` can pass on. */
function leaveUnparsed(context: Context, body: Uint8Array<ArrayBuffer>): void {
  const exchange = Context.exchangeOf(context)
  const { url, method, headers, signal } = exchange.request
  exchange.request = new Request(url, { method, headers, signal, body })
}

/** Escapes stand for bytes of the charset, and one character may be half escaped, as in `%83A`. */
function parseLegacyForm(decoder: TextDecoder, body: Uint8Array, settings: Settings): unknown {
  const oneCharacterPerByte = Array.from(body, (byte) => String.fromCharCode(byte)).join('')
  return parsePairs('The body', oneCharacterPerByte, settings, (part) => {
    const bytes = part.replace(/%([\da-f]{2})/gi, (_escape, hex: string) =>
      String.fromCharCode(parseInt(hex, 16)),
    )
    return decode(
      decoder,
      Uint8Array.from(bytes, (it) => it.charCodeAt(0)),
    )
  })
}

/** A byte-order mark outranks the declared charset, as in browsers. */
function decoderFor(body: Uint8Array, charset: string | undefined): TextDecoder {
  if (body[0] === 0xff && body[1] === 0xfe) charset = 'utf-16le'
  if (body[0] === 0xfe && body[1] === 0xff) charset = 'utf-16be'
  if (body[0] === 0xef && body[1] === 0xbb && body[2] === 0xbf) return utf8
  if (!charset || charset === 'utf-8') return utf8
  try {
    return new TextDecoder(charset, { fatal: true })
  } catch {
    throw new HttpError(415, 'The charset of the body is unknown. Send UTF-8.')
  }
}

function decode(decoder: TextDecoder, body: Uint8Array): string {
  try {
    if (decoder === utf8) return decoder.decode(body)
    // Unless it streams, Node takes windows-1252 for Latin-1, and loses the euro sign.
    return decoder.decode(body, { stream: true }) + decoder.decode()
  } catch {
    throw new BadRequest(`The body is not valid ${decoder.encoding}. Declare its charset.`)
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch (cause) {
    throw new BadRequest(`The body is not valid JSON: ${(cause as Error).message}`, { cause })
  }
}
