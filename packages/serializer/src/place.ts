import { HooklineError } from '@hookline/core'
import type { SerializerHooks } from './hook-types.ts'
import { relationIn } from './orms.ts'
import type { WalkStep } from './step.ts'

/** The stack holds this many levels with the tracer and around listeners on every step. */
const MAX_NESTING = 64

export type Key = string | number
export type StepName = keyof SerializerHooks
export type Steps = Record<StepName, (step: WalkStep) => unknown>

/** One call of the serializer. */
interface Run {
  readonly steps: Steps
  readonly isAsync: boolean
  readonly maxValues: number
  visited: number
}

/** An object or list that the walk is inside. It keeps the limits, and knows its path for errors. */
export class Place {
  readonly run: Run
  readonly #parent: Place | undefined
  readonly #key: Key
  readonly #level: number
  readonly #data: object | undefined
  /** What a dotted path may call it in place of its key. With `''`, a path may leave it out. */
  #alias: string | undefined

  constructor(run: Run, parent?: Place, key: Key = '', data?: object) {
    this.run = run
    this.#parent = parent
    this.#key = key
    this.#level = parent ? parent.#level + 1 : 0
    this.#data = data
  }

  /** Goes one level down. Plain `data` may not hold itself, as no depth would end that. */
  enter(key: Key, data?: object): Place {
    if (data && this.#isInside(data)) {
      const cure = 'Give the field the kind "reference", or exclude it.'
      this.fail('CIRCULAR_DATA', key, `leads back to an object that holds it. ${cure}`)
    }
    if (this.#level >= MAX_NESTING) {
      const cure = 'Flatten or exclude the data, or lower "maxDepth".'
      this.fail('OUTPUT_TOO_DEEP', key, `is nested more than ${MAX_NESTING} levels deep. ${cure}`)
    }
    return new Place(this.run, this, key, data)
  }

  /** Goes down under a key that the output has and the input has not. */
  enterRenamed(key: string, nameInInput: string): Place {
    const place = this.enter(key)
    place.#alias = nameInInput
    return place
  }

  /** Whether the keys that lead here end with a dotted path. Positions in lists do not count. */
  isAt(path: string): boolean {
    const parent = this.#parent
    const key = this.#key
    // The outermost key is the serializer's name.
    if (!parent || this.#level === 1) return false
    if (typeof key === 'number') return parent.isAt(path)
    const endsWith = (name: string): boolean =>
      path === name || (path.endsWith(`.${name}`) && parent.isAt(path.slice(0, -name.length - 1)))
    const alias = this.#alias ?? relationIn(key)
    return endsWith(key) || (alias === '' ? parent.isAt(path) : !!alias && endsWith(alias))
  }

  /** Counts what is skipped or filtered out too, so that an endless list always ends. */
  visit(key: Key): void {
    const { run } = this
    if (++run.visited <= run.maxValues) return
    const cure = 'Serialize fewer records or fields, lower "maxDepth", or raise "maxValues".'
    this.fail('OUTPUT_TOO_LARGE', key, `is past the limit of ${run.maxValues} values. ${cure}`)
  }

  pathTo(key: Key): string {
    if (!this.#parent) return String(key)
    const isWord = typeof key === 'string' && /^[A-Za-z_$][\w$]*$/.test(key)
    return this.#parent.pathTo(this.#key) + (isWord ? `.${key}` : `[${JSON.stringify(key)}]`)
  }

  fail(code: string, key: Key, problem: string): never {
    const path = this.pathTo(key)
    throw Object.assign(new HooklineError(code, `${path} ${problem}`), { path })
  }

  #isInside(data: object): boolean {
    if (!this.#data) return false
    return this.#data === data || (!!this.#parent && this.#parent.#isInside(data))
  }
}
