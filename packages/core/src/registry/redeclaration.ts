// Hot reload evaluates a module again, and so declares its classes again. That is no clash of names.

/** Where and when a class was declared. */
export interface Origin {
  readonly className: string
  readonly source: string
  /** Rises with each class. */
  readonly serial: number
  /** Equal for classes that were declared in one synchronous run, as those of one module are. */
  readonly run: number
}

let serial = 0
let run: number | undefined

export function originOf(className: string, source: string): Origin {
  if (run === undefined) void Promise.resolve().then(() => (run = undefined))
  return { className, source, serial: ++serial, run: (run ??= serial) }
}

const fileOf = (source: string): string => source.replace(/(\?.*)?:\d+:\d+$/, '')

/** Whether the second is the first, as a later evaluation of its module has declared it. */
export function isRedeclaration(
  { origin: earlier }: { origin?: Origin },
  { origin: later }: { origin?: Origin },
): boolean {
  if (!earlier || !later || earlier.serial >= later.serial || later.source === 'unknown')
    return false
  return (
    earlier.run !== later.run &&
    earlier.className === later.className &&
    fileOf(earlier.source) === fileOf(later.source)
  )
}
