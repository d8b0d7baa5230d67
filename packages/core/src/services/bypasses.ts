// The ways in which a class's calls can miss guards that seem to cover them.
import { prototypesFrom, type AnyFunction } from '@hookline/internal'
import type { HookPoint } from '../model/hook-points.ts'
import type { Bypass } from '../registry/catalog.ts'
import { methodsOf } from './methods.ts'

/** What this file needs of a `@Hookable` class. */
interface HookedClass {
  readonly name: string
  readonly prototype: object
  readonly points: ReadonlyMap<string, HookPoint>
  readonly methods: ReadonlyMap<string, { original: AnyFunction; hooked: AnyFunction }>
  readonly ancestors: readonly HookedClass[]
}

export const findBypasses = (service: HookedClass): Bypass[] => [
  ...overwritten(service),
  ...aliases(service),
  ...boundAccessors(service),
  ...newInSubclass(service),
]

function* overwritten({ name, prototype, points, methods }: HookedClass): Generator<Bypass> {
  for (const [method, point] of points) {
    if (Reflect.getOwnPropertyDescriptor(prototype, method)?.value === methods.get(method)?.hooked)
      continue
    yield {
      member: `${name}.${method}`,
      expected: point,
      reason:
        'the hooked method was replaced on the prototype. Apply mixins and other decorators before @Hookable.',
    }
  }
}

function* aliases({ name, prototype, points, methods }: HookedClass): Generator<Bypass> {
  for (const [alias, fn] of methodsOf(prototype)) {
    const original = methods.get(alias)?.original ?? fn
    for (const [method, point] of points) {
      if (method === alias || methods.get(method)?.original !== original) continue
      yield {
        member: `${name}.${alias}`,
        expected: point,
        actual: points.get(alias),
        reason: `it is another name for "${method}". Guard both names, or let it call this.${method}().`,
      }
    }
  }
}

/** Running a getter could start anything, so one that binds a method is known by its source. */
function* boundAccessors({ name, prototype, points, ancestors }: HookedClass): Generator<Bypass> {
  for (const owner of prototypesFrom(prototype)) {
    for (const [key, { get }] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
      if (points.has(key) || !/\.(bind|apply)\(/.test(String(get))) continue
      const names = [...ancestors, { name }].map((it) => `${it.name}.${key}`)
      yield {
        member: `${name}.${key}`,
        expected: { names, declaredNames: names },
        reason:
          'it is an accessor, as @autobind makes it, and so no hook point. Keep it a method, and bind it in the constructor.',
      }
    }
  }
}

function* newInSubclass({ name, points }: HookedClass): Generator<Bypass> {
  for (const [method, point] of points) {
    if (point.names.length === point.declaredNames.length) continue
    yield {
      member: `${name}.${method}`,
      expected: { ...point, declaredNames: point.names },
      actual: point,
      reason: `a pattern on an ancestor's name covers only the methods that the ancestor has. Add "${name}.*" to the guard's names.`,
    }
  }
}
