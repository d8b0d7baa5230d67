import { callerOf, HooklineError, processWide, prototypesFrom, refuse } from '@hookline/internal'
import type { ListenerOptions } from '../model/listeners.ts'
import type {
  CheckedName,
  EventName,
  EventOf,
  Listener,
  ListenerDecorator,
} from '../model/names.ts'
import { checkListener, copyOptions } from './listener-options.ts'

/** One `@On` on one method. */
interface Mark {
  readonly key: string | symbol
  readonly names: string[]
  readonly options: ListenerOptions
  readonly source: string
}

// A standard method decorator never sees its class, only the class's metadata, and tsc makes that
// only where this symbol exists. The value is the one that esbuild, SWC and Babel fall back on.
if (!Reflect.has(Symbol, 'metadata')) Reflect.set(Symbol, 'metadata', Symbol.for('Symbol.metadata'))

/** By prototype under legacy decorators, by metadata object under standard ones. */
const marks = processWide('marks', () => new WeakMap<object, Mark[]>())

/**
 * Marks a method as a listener, for `dispatcher.subscribe` or a container to register. It may be
 * stacked. In plain JavaScript, call `On(name)(Class.prototype, 'method')`.
 *
 * @example
 * ```ts
 * class Audit {
 *   \@On('after:users.create', { priority: -10 })
 *   record(event: EventOf<'after:users.create'>) {}
 * }
 * ```
 */
export function On<const Name extends EventName>(
  name: CheckedName<Name> | readonly CheckedName<Name>[],
  options?: ListenerOptions<EventOf<Name>>,
): ListenerDecorator<Listener<Name>>
export function On(name: string | readonly string[], options: ListenerOptions = {}): unknown {
  const source = options.source ?? callerOf(On)
  const names = checkListener(name, options)

  return (target: object, context?: string | symbol | DecoratorContext): void => {
    const member = typeof context === 'object' ? standard(context) : legacy(target, context)
    if (!member) refuse(`@On("${names[0]}") goes on a method that is neither static nor #private.`)
    const [owner, key] = member
    marks.set(owner, [
      ...(marks.get(owner) ?? []),
      { key, names, options: copyOptions(options), source },
    ])
  }
}

type Member = [owner: object, key: string | symbol] | false

function standard(context: DecoratorContext): Member {
  if (context.kind !== 'method' || context.static || context.private) return false
  if (!context.metadata) refuse('@On needs decorator metadata. Use TypeScript 5.2 or later.')
  return [context.metadata, context.name]
}

function legacy(prototype: object, key: string | symbol = ''): Member {
  const method: unknown = Reflect.getOwnPropertyDescriptor(prototype, key)?.value
  return typeof prototype === 'object' && typeof method === 'function' && [prototype, key]
}

/** The marks of an object and its classes, bases first. An override with `@On` replaces them. */
export function marksOf(target: object): Mark[] {
  let found: Mark[] = []
  for (const owner of prototypesFrom(target).reverse()) {
    const type = Object.hasOwn(owner, 'constructor') ? owner.constructor : {}
    const metadata: unknown = Reflect.getOwnPropertyDescriptor(type, Symbol.metadata)?.value
    const own = [owner, metadata].flatMap((key) => marks.get(key as object) ?? [])
    found = [...found.filter(({ key }) => !own.some((mark) => mark.key === key)), ...own]
  }
  if (found.length > 0) return found
  throw new HooklineError(
    'NO_LISTENERS',
    `${target.constructor?.name} has no listeners to subscribe. Mark a method with @On.`,
  )
}
