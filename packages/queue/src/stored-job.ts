// The format of a job in the database. Jobs outlive releases: a change needs a new version, and
// every earlier one must stay readable.
import { Buffer } from 'node:buffer'
import { HooklineError } from '@hookline/core'
import { DevalueError, parse, stringify, type StringifyOptions } from 'devalue'
import type { TraceParent } from './tracing.ts'

export interface StoredJob {
  version: number
  event: string
  /** In devalue's notation. As text, since jsonb would reorder keys and refuse NUL. */
  payload: string
  /** The span of the call. A reader that ignores it runs the job all the same. */
  trace?: TraceParent
}

const VERSION = 1
const MAX_BYTES = 256 * 1024

// A small Buffer is a window on a shared pool, the rest of which must not travel.
const reducers = {
  Buffer: (value: unknown) => Buffer.isBuffer(value) && [value.toString('base64')],
}
const revivers = { Buffer: ([base64]: [string]) => Buffer.from(base64, 'base64') }

// So is any typed array or DataView, whose whole buffer devalue would write.
const operations: StringifyOptions['operations'] = {
  viewInfo(view: ArrayBufferView & { length?: number }) {
    const { byteOffset, byteLength, length } = view
    const isWhole = byteLength === view.buffer.byteLength
    const buffer = isWhole ? view.buffer : view.buffer.slice(byteOffset, byteOffset + byteLength)
    return { buffer, byteOffset: 0, byteLength, length, bufferByteLength: byteLength }
  },
}

const write = (value: unknown): string => stringify(value, reducers, { operations })

/** PostgreSQL takes neither NUL nor half a surrogate pair. They are spelt as JSON would. */
export const storableText = (text: string): string =>
  text.replace(/[\0\p{Surrogate}]/gu, (it) => JSON.stringify(it).slice(1, -1))

export function writeJob(listener: string, event: string, value: unknown): StoredJob {
  const subject = `The durable listener "${listener}" on "${event}" cannot store`
  let payload: string
  try {
    payload = storableText(write(value))
  } catch (error) {
    // Not as the cause: devalue's error holds the whole payload, which would end up in logs.
    if (!(error instanceof DevalueError)) throw error
    const path = `payload${error.path}`
    throw refusal(
      'INVALID_PAYLOAD',
      path,
      `${subject} ${path}, which is ${kindOf(error.value)}. Return plain data from "payload", such as an id.`,
    )
  }
  const bytes = Buffer.byteLength(payload)
  if (bytes > MAX_BYTES) {
    const path = `payload${bulkOf(value)}`
    throw refusal(
      'JOB_TOO_LARGE',
      path,
      `${subject} ${bytes} bytes, most of them in ${path}. The limit is ${MAX_BYTES}: store an id, and load the rest in "run".`,
    )
  }
  return { version: VERSION, event: storableText(event), payload }
}

export function readJob(data: unknown): { event: string; payload: unknown; trace?: TraceParent } {
  // An application's pool may leave jsonb as text.
  const fields: unknown = typeof data === 'string' ? JSON.parse(data) : data
  const { version, event, payload, trace } = Object(fields) as StoredJob
  if (version !== VERSION) {
    throw new HooklineError(
      'UNKNOWN_JOB_FORMAT',
      `The job has format ${version}, and this release of Hookline reads format ${VERSION}. Upgrade this worker, then retry the job.`,
    )
  }
  return { event, payload: parse(payload, revivers), trace }
}

/** As much of a job as can be read. One that cannot must not hide the others from a listing. */
export function peek(data: unknown): { event: string; payload: unknown } {
  try {
    const { event, payload } = readJob(data)
    return { event, payload }
  } catch {
    const { event } = Object(data) as { event?: unknown }
    return { event: typeof event === 'string' ? event : 'unknown', payload: undefined }
  }
}

const refusal = (code: string, path: string, message: string): HooklineError =>
  Object.assign(new HooklineError(code, message), { path })

function kindOf(value: unknown): string {
  if (typeof value !== 'object') return `a ${typeof value}`
  const type = (Object.getPrototypeOf(value) as object | null)?.constructor?.name ?? 'Object'
  if (type !== 'Object') return `an instance of ${type}`
  return 'an object with a "then" method, or a symbol or "__proto__" as a key'
}

/** The path to the innermost value that takes more than half of the limit. */
function bulkOf(value: unknown, seen = new Set<unknown>()): string {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return ''
  seen.add(value)
  // Each look writes a value out again, and items that share one large object would take long.
  for (const [key, item] of Object.entries(value).slice(0, 100)) {
    if (seen.size > 10 || seen.has(item)) continue
    if (Buffer.byteLength(write(item)) <= MAX_BYTES / 2) continue
    return (Array.isArray(value) ? `[${key}]` : `.${key}`) + bulkOf(item, seen)
  }
  return ''
}
