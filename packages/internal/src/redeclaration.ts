// Hot reload evaluates a module again, and a bundler may put it into several bundles. Either way the
// module declares its classes again, which is no clash of names. No platform says that this has
// happened, so it is inferred from where and when each declaration was made.
import { framesAbove } from './caller.ts'
import type { AnyFunction } from './functions.ts'
import { processWide } from './process-wide.ts'

/** Where and when something was declared. */
export interface Origin {
  /** As `file:line:column`. */
  readonly source: string
  /** A hash of the text of the script that was running. Only V8 tells. */
  readonly script: string | undefined
  /** Rises with each declaration. */
  readonly serial: number
  /** Equal within one synchronous run, such as the evaluation of a module. */
  readonly run: number
  /** Stands for the copy of Hookline that was called. */
  readonly copy: object
  readonly className?: string
  /** The names of a class's hook points, which a minifier leaves alone. */
  readonly methods?: string
}

const count = processWide('origins', () => ({ last: 0 }))
const copy: { run?: number } = {}

/** The origin of what the caller of `fn`, which must be running, is declaring at `source`. */
export function originOf(fn: AnyFunction, source: string): Origin {
  const serial = ++count.last
  if (!copy.run) void Promise.resolve().then(() => delete copy.run)
  const [frame] = framesAbove(fn, 1) as { getScriptHash?(): string }[]
  return { source, script: frame?.getScriptHash?.(), serial, run: (copy.run ??= serial), copy }
}

const fileOf = ({ source }: Origin): string => source.replace(/(\?.*)?:\d+:\d+$/, '')

/** Next gives each of its bundles the application's modules, even if they share one Hookline. */
const isBundledByNext = ({ source, methods }: Origin): boolean =>
  !!methods && source.includes('.next/')

/** Whether `later` is `earlier` as another evaluation of its module has declared it. */
export function isRedeclaration(earlier?: Origin, later?: Origin): boolean {
  if (!earlier || !later || earlier.serial >= later.serial || later.source === 'unknown') {
    return false
  }
  const hasSameName = earlier.className === later.className
  if (fileOf(earlier) !== fileOf(later)) {
    // A name as short as a minifier's proves nothing.
    const isAlike = earlier.methods === later.methods || (hasSameName && !!later.className?.[2])
    return isAlike && (earlier.copy !== later.copy || [earlier, later].every(isBundledByNext))
  }
  // The file was edited, so whatever it declared before is out of date.
  if (earlier.script !== later.script) return true
  // In an unchanged script it stands where it stood. In one run, it is a loop or a factory.
  const isInPlace = !later.script || earlier.source === later.source
  return hasSameName && isInPlace && earlier.run !== later.run
}
