import mittModule, { type Emitter } from 'mitt'
import type { ServiceInfo } from './catalog.ts'
import { aFunction, check, type Rule } from './input.ts'
import type { ListenerInfo } from './listener.ts'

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
const mitt = mittModule as unknown as () => Emitter<ChangeTypes>

const types: unknown[] = ['listenerAdded', 'listenerRemoved', 'serviceAdded']
const aType: Rule = [`one of ${types.join(', ')}`, (value) => types.includes(value)]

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
  readonly subscriptions: Changes = {
    on: (type, handler) => {
      checkHandler(type, handler)
      this.#emitter.on(type, handler)
    },
    off: (type, handler) => {
      checkHandler(type, handler)
      this.#emitter.off(type, handler)
    },
  }

  constructor(onError: (error: unknown) => void) {
    this.#onError = onError
  }

  /** Describes a change only if someone listens. A tool that throws cannot break the change. */
  tell<Type extends keyof ChangeTypes>(type: Type, describe: () => ChangeTypes[Type]): void {
    if (this.#held) return void this.#held.push(() => this.tell(type, describe))
    for (const handler of [...(this.#emitter.all.get(type) ?? [])]) {
      try {
        ;(handler as (info: unknown) => void)(describe())
      } catch (error) {
        this.#onError(error)
      }
    }
  }

  hold(change: () => void): void {
    const outer = this.#held
    const held: (() => void)[] = (this.#held = [])
    try {
      change()
    } finally {
      this.#held = outer
      for (const tell of held) tell()
    }
  }
}
