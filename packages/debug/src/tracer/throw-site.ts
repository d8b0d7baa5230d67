import { shortenPlace } from '@hookline/internal'
import { clip } from './clip.ts'

const MAX_PLACE = 300

/** V8 writes "at name (place)" or "at place". */
const FRAME = /^\s+at (?:async )?(?:[^/\\]*? \()?(.+:\d+:\d+)\)?$/

/** An error passes a step, its call and all the calls around it, and is read only for the first. */
const sites = new WeakMap<object, string | undefined>()

/** Where an error was made. A line of the application's says more than one inside a driver. */
export function throwSiteOf(error: object, message: unknown): string | undefined {
  if (sites.has(error)) return sites.get(error)
  const places = framesOf(stackOf(error), typeof message === 'string' ? message : '').flatMap(
    (frame) => FRAME.exec(frame)?.[1] ?? [],
  )
  const files = places.filter((place) => !/^(node|hookline):|^eval at /.test(place))
  const place = files.find((it) => !/[\\/]node_modules[\\/]/.test(it)) ?? files[0]
  const site = place && clip(shortenPlace(place), MAX_PLACE)
  sites.set(error, site)
  return site
}

/** The lines after the message, which can quote a client's text that looks like a frame. */
function framesOf(stack: string, message: string): string[] {
  const start = stack.indexOf(message)
  const rest = start < 0 ? stack : stack.slice(start + message.length)
  const lines = rest.split('\n', 50).slice(1)
  // The stack keeps the first message, which code that catches an error often adds to.
  return start < 0 ? lines.filter((line) => !message.includes(line)) : lines
}

/** From Node 22 on the stack is behind a getter of the engine's. A user's getter is not run. */
function stackOf(error: object): string {
  try {
    const { get, value } = Reflect.getOwnPropertyDescriptor(error, 'stack') ?? {}
    const isEngines = get && Function.prototype.toString.call(get).includes('[native code]')
    const stack: unknown = isEngines ? get.call(error) : value
    return typeof stack === 'string' ? stack : ''
  } catch {
    // The stack is written when it is first read, by an `Error.prepareStackTrace` that may throw.
    return ''
  }
}
