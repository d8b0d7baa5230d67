// Results that are sent as they are, and not as JSON.
import { HooklineError } from '@hookline/core'
import { isObject } from './rules.ts'

interface NodeStream extends AsyncIterable<unknown> {
  destroy(): void
  once(event: 'error', listener: (error: Error) => void): unknown
  listenerCount(event: 'error'): number
}

export type Stream = ReadableStream<unknown> | NodeStream
export type Bytes = Stream | Blob | ArrayBuffer | ArrayBufferView

export const isNodeStream = (value: object): value is NodeStream =>
  Symbol.asyncIterator in value && 'pipe' in value && 'destroy' in value && 'once' in value

export const isStream = (value: object): value is Stream =>
  value instanceof ReadableStream || isNodeStream(value)

/** A `Buffer` has a form in JSON too, so it takes a content type to ask for its bytes. */
export function isBytes(result: unknown, headers: Headers | undefined): result is Bytes {
  if (!isObject(result) || Object.getPrototypeOf(result) === Object.prototype) return false
  if (ArrayBuffer.isView(result)) return !!headers?.has('content-type')
  return result instanceof Blob || result instanceof ArrayBuffer || isStream(result)
}

/** JSON would make `{}` of these, with no word of what was lost. */
export function refuseCollection(result: unknown): void {
  if (!isObject(result) || Array.isArray(result)) return
  // Node 20 gives each result such as `{ ...row, by }` a shape of its own, which makes reading a
  // property slow. `in` stays fast, so it goes first.
  if (!(Symbol.iterator in result || Symbol.asyncIterator in result)) return
  const isCollection =
    typeof result.next === 'function' || result instanceof Map || result instanceof Set
  if (!isCollection || typeof result.toJSON === 'function') return
  throw new HooklineError(
    'INVALID_RESULT',
    'A Map, a Set or an iterator cannot be sent as JSON. Return an array, an object or a stream.',
  )
}

export function sizeOf(bytes: Bytes): number | undefined {
  if (isStream(bytes)) return undefined
  return bytes instanceof Blob ? bytes.size : bytes.byteLength
}

/** Frees the file or connection behind a stream that nobody will read. */
export function discard(bytes: Bytes): void {
  if (bytes instanceof ReadableStream) bytes.cancel().catch(() => {})
  else if (isNodeStream(bytes)) bytes.destroy()
}

/** `report` gets a failure that comes too late for a status. The client's connection breaks off. */
export function bodyOf(bytes: Bytes, report: (error: unknown) => void): BodyInit {
  if (!isStream(bytes)) return bytes as BodyInit
  // A reader, since cancelling through an iterator would wait for the chunk that is being read.
  const reader = bytes instanceof ReadableStream ? bytes.getReader() : undefined
  const chunks = reader ? { next: () => reader.read() } : bytes[Symbol.asyncIterator]()
  let isStopped = false
  function stop(): void {
    isStopped = true
    if (reader) reader.cancel().catch(() => {})
    else discard(bytes)
  }

  return new ReadableStream<Uint8Array>({
    async pull(controller) {
      try {
        const next = await chunks.next()
        if (next.done) controller.close()
        else controller.enqueue(encode(next.value))
      } catch (error) {
        if (isStopped) return
        stop()
        report(error)
        throw error
      }
    },
    cancel: stop,
  })
}

function encode(chunk: unknown): Uint8Array {
  if (typeof chunk === 'string') return new TextEncoder().encode(chunk)
  if (ArrayBuffer.isView(chunk)) {
    return new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength)
  }
  throw new HooklineError(
    'INVALID_RESULT',
    'A stream that is a result must hold bytes or text. Turn its objects into text first.',
  )
}
