import mittModule, { type Emitter } from 'mitt'
import { aFunction, oneOf, type AnyFunction } from '@hookline/internal'
import type { ServiceInfo } from '../model/hook-points.ts'
import type { ListenerInfo } from '../model/listeners.ts'
import { check } from './checks.ts'

// A type, not an interface, as mitt asks for an index signature.
type ChangeTypes = {
  listenerAdded: ListenerInfo
  listenerRemoved: ListenerInfo
  serviceAdded: ServiceInfo
}

/** Tells tools of `listenerAdded`, `listenerRemoved` and `serviceAdded`. */
export interface Changes {
  /** Calls `handler` after each such change. Each new `hook()` point tells of its service again. */
  on<Type extends keyof ChangeTypes>(type: Type, handler: (info: ChangeTypes[Type]) => void): void
  /** Stops calling `handler`. */
  off<Type extends keyof ChangeTypes>(type: Type, handler: (info: ChangeTypes[Type]) => void): void
}

// Under NodeNext, mitt's types put the function on a `default` that does not exist at run time.
const mitt = mittModule as unknown as () => Emitter<Record<keyof ChangeTypes, () => unknown>>

const aType = oneOf(['listenerAdded', 'listenerRemoved', 'serviceAdded'])

/** mitt takes any type, and its `off` without a handler would drop those of every tool. */
function checkHandler(type: string, handler: unknown): void {
  check('The type of a change', type, aType)
  check(`The handler of "${type}"`, handler, aFunction)
}

export class ChangeFeed {
  readonly #emitter = mitt()
  readonly #onError: (error: unknown) => void
  /** The changes of a batch that is under way. */
  #held: (() => void)[] | undefined
  /** Each tool's handler in a wrapper that catches, because mitt stops at the first throw. */
  readonly #shielded = new WeakMap<AnyFunction, AnyFunction>()
  readonly subscriptions: Changes = {
    on: (type, handler) => {
      checkHandler(type, handler)
      this.#emitter.on(type, this.#shield(handler))
    },
    off: (type, handler) => {
      checkHandler(type, handler)
      this.#emitter.off(type, this.#shield(handler))
    },
  }

  constructor(onError: (error: unknown) => void) {
    this.#onError = onError
  }

  /** `describe` runs once for each handler, so each gets its own copy, and not at all without one. */
  tell<Type extends keyof ChangeTypes>(type: Type, describe: () => ChangeTypes[Type]): void {
    if (this.#held) this.#held.push(() => this.tell(type, describe))
    else this.#emitter.emit(type, describe)
  }

  hold<Result>(change: () => Result): Result {
    const outer = this.#held
    const held: (() => void)[] = (this.#held = [])
    try {
      return change()
    } finally {
      this.#held = outer
      for (const tell of held) tell()
    }
  }

  /** A tool that throws must break neither the change nor the other tools. */
  #shield(handler: AnyFunction): AnyFunction {
    const shielded =
      this.#shielded.get(handler) ??
      ((describe: () => unknown): void => {
        try {
          handler(describe())
        } catch (error) {
          this.#onError(error)
        }
      })
    this.#shielded.set(handler, shielded)
    return shielded
  }
}
