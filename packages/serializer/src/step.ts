import { checkOptions, refuse } from '@hookline/internal'
import type { StepOptions } from './options.ts'
import type { Key, Place } from './place.ts'
import { stepRules } from './rules.ts'
import { copyOptions, Settings } from './settings.ts'
import type { Source } from './source.ts'

/** Where a step stands. All the properties of a record share one, and so do all its fields. */
export interface Context {
  /** The object or list that the step's output goes into. */
  readonly at: Place
  readonly record: Source
  readonly depth: number
  readonly settings: Settings
}

/** Survives a spread, and leads from the copy back to the step. */
const ORIGIN = Symbol('step')

/** What listeners get as a `Step`. The walk's own state is private, which keeps it out of traces. */
export class WalkStep {
  value: unknown
  readonly name: string | undefined
  readonly record: Source
  readonly depth: number
  skipped = false
  declare isReference?: boolean
  readonly [ORIGIN]: WalkStep = this
  readonly #context: Context
  readonly #key: Key
  #options: StepOptions | undefined

  constructor(context: Context, key: Key, name: string | undefined, value: unknown) {
    this.value = value
    this.name = name
    this.record = context.record
    this.depth = context.depth
    this.#context = context
    this.#key = key
  }

  /** Copied when first read, so a step whose listeners leave them alone pays nothing. */
  get options(): StepOptions {
    return (this.#options ??= copyOptions(this.#context.settings.options))
  }

  set options(options: Partial<StepOptions>) {
    this.#check(options)
    this.#options = copyOptions({ ...this.options, ...options })
  }

  get path(): string {
    return this.#context.at.pathTo(this.#key)
  }

  get context(): Context {
    return this.#context
  }

  get key(): Key {
    return this.#key
  }

  /** Bound, so that it can be destructured like the rest. */
  get skip(): () => void {
    return () => void (this.skipped = true)
  }

  /** The settings for what is nested below, as the listeners have left the options. */
  settingsBelow(): Settings {
    if (!this.#options) return this.#context.settings
    this.#check(this.#options)
    return new Settings(this.#options)
  }

  #check(options: unknown): void {
    checkOptions(`the step at ${this.path}`, options, stepRules)
  }
}

/** The step behind an argument, for which a listener may have put `{ ...step, value }`. */
export function stepOf(argument: unknown): WalkStep {
  if (argument instanceof WalkStep) return argument
  const { [ORIGIN]: step, value, options } = Object(argument) as Partial<WalkStep>
  if (!step) refuse("A listener left no step in a serializer's event.args. Assign step.value.")
  step.value = value
  if (options) step.options = options
  return step
}
