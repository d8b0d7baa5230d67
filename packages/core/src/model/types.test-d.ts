import { describe, expectTypeOf, it } from 'vitest'
import {
  after,
  around,
  before,
  defineEvent,
  dispatcher,
  error,
  EventDispatcher,
  extend,
  Hookable,
  On,
  unhooked,
  type AnyEvent,
  type EventOf,
  type HookEvent,
  type PayloadEvent,
} from '../index.ts'

interface User {
  id: number
  email: string
}

@Hookable('users')
class Users {
  count = 0
  async create(input: { email: string }, notify?: boolean): Promise<User> {
    return { id: Number(notify), ...input }
  }
  size(): number {
    return 0
  }
  parse(text: string): string
  parse(value: number): number
  parse(value: unknown): unknown {
    return value
  }
  first<Item extends { id: number }>(items: Item[]): Item | undefined {
    return items[0]
  }
}

@Hookable
class Box<Item> {
  private constructor(readonly item: Item) {}
  label(prefix: string): string {
    return prefix
  }
}

declare module './names.ts' {
  interface Services {
    users: Users
    'shop.carts': { add(sku: string): boolean }
  }
  interface Events {
    'order.shipped': { id: string }
    'app.ready': undefined
  }
}

describe('a declared name', () => {
  it('types args, target and the awaited result', () => {
    dispatcher.on('after:users.create', (event) => {
      expectTypeOf(event.args).toEqualTypeOf<[input: { email: string }, notify?: boolean]>()
      expectTypeOf(event.result).toEqualTypeOf<User>()
      expectTypeOf(event.target).toEqualTypeOf<Users>()
      expectTypeOf(event.phase).toEqualTypeOf<'after'>()
    })
    dispatcher.on('before:shop.carts.add', (event) => {
      expectTypeOf(event.args).toEqualTypeOf<[sku: string]>()
      expectTypeOf(event.result).toEqualTypeOf<boolean | undefined>()
    })
  })

  it('refuses a misspelt method and a property', () => {
    // @ts-expect-error misspelt
    dispatcher.on('before:users.craete', () => {})
    // @ts-expect-error misspelt in a list
    dispatcher.on(['before:users.create', 'after:shop.carts.ad'], () => {})
    // @ts-expect-error no method
    dispatcher.on('before:users.count', () => {})
  })

  it('refuses a wrong argument, result or handler', () => {
    dispatcher.on('before:users.create', (event) => {
      event.result = Promise.resolve({ id: 1, email: '' })
      event.handler = (input) => ({ id: 1, ...input })
      // @ts-expect-error wrong argument
      event.args[0] = { email: 1 }
      // @ts-expect-error wrong result
      event.result = { id: '1' }
      // @ts-expect-error wrong handler
      event.handler = () => 'user'
    })
    dispatcher.on('before:users.size', (event) => {
      // @ts-expect-error a synchronous method takes no promise
      event.result = Promise.resolve(1)
    })
    // @ts-expect-error wrong event
    dispatcher.on('before:users.size', (event: EventOf<'before:users.create'>) => event)
  })

  it('gives next to around listeners only', () => {
    dispatcher.on('around:users.create', (_, next) =>
      expectTypeOf(next).returns.toEqualTypeOf<Promise<User>>(),
    )
    dispatcher.on('around:*', (_, next) => expectTypeOf(next).returns.toEqualTypeOf<unknown>())
    // @ts-expect-error no next
    dispatcher.on('before:users.create', (_: unknown, next: () => void) => next())
  })

  it('types when, lists of names, overloads and generics', () => {
    dispatcher.on('before:users.create', () => {}, { when: (event) => event.args[0].email !== '' })
    dispatcher.on(['after:users.size', 'after:shop.carts.add'], (event) =>
      expectTypeOf(event.result).toEqualTypeOf<number | boolean>(),
    )
    dispatcher.on('after:users.parse', (event) =>
      expectTypeOf(event.result).toEqualTypeOf<number>(),
    )
    dispatcher.on('before:users.first', (event) =>
      expectTypeOf(event.args[0]).toEqualTypeOf<{ id: number }[]>(),
    )
  })

  it('fits a listener for any event', () => {
    dispatcher.on('after:users.create', (event: HookEvent) => event.name)
    dispatcher.on(['after:users.size', 'order.shipped'], (event: AnyEvent) => event.name)
  })
})

describe('an open name', () => {
  it('is accepted, with unknown contents', () => {
    dispatcher.on('before:mail.send', (event) =>
      expectTypeOf(event.args).toEqualTypeOf<unknown[]>(),
    )
    dispatcher.on('after:users.*', (event) => {
      expectTypeOf(event.result).toEqualTypeOf<unknown>()
      expectTypeOf(event.target).toEqualTypeOf<Users>()
    })
    dispatcher.on('error:*', (event) => expectTypeOf(event.phase).toEqualTypeOf<'error'>())
    dispatcher.on('*', (event) => expectTypeOf(event).toEqualTypeOf<AnyEvent>())
    dispatcher.on(String(1), (event) => expectTypeOf(event).toEqualTypeOf<AnyEvent>())
    dispatcher.on(`before:users.${String(1)}`, (event) =>
      expectTypeOf(event.args).toEqualTypeOf<unknown[]>(),
    )
  })

  it('lets a listener on a pattern rewrite any call, and name a private method', () => {
    const clean = (value: unknown) => value
    dispatcher.on('before:users.*', (event) => {
      event.args = event.args.map(clean)
      if (event.method === 'create') event.args[0] = clean(event.args[0])
      if (event.method === 'hashPassword') event.result = clean(event.result)
    })
  })

  it("takes the listener's own annotation", () => {
    dispatcher.on('after:*.create', (event: EventOf<'after:users.create'>) => event.result.id)
    dispatcher.on('job.done', (event: PayloadEvent<number>) => event.payload)
    // @ts-expect-error the phase is known all the same
    dispatcher.on('before:*.create', (event: EventOf<'after:users.create'>) => event.result.id)
  })
})

describe('a typed name', () => {
  it('needs no declaration', () => {
    dispatcher.on(after(Users, 'create'), (event) =>
      expectTypeOf(event.result).toEqualTypeOf<User>(),
    )
    dispatcher.on(before(Box, 'label'), (event) =>
      expectTypeOf(event.args).toEqualTypeOf<[prefix: string]>(),
    )
    dispatcher.on(around(Box, 'label'), (_, next) => expectTypeOf(next()).toEqualTypeOf<string>())
    expectTypeOf(error(Users, 'size')).toExtend<string>()
    // @ts-expect-error misspelt
    after(Users, 'craete')
  })
})

describe('a custom event', () => {
  it('types its payload on both sides', () => {
    const paid = defineEvent<{ total: number }>('order.paid')
    dispatcher.on('order.shipped', (event) =>
      expectTypeOf(event.payload).toEqualTypeOf<{ id: string }>(),
    )
    dispatcher.on(paid, (event) => expectTypeOf(event.payload).toEqualTypeOf<{ total: number }>())
    expectTypeOf(dispatcher.dispatch(paid, { total: 1 }).payload).toEqualTypeOf<{ total: number }>()
    expectTypeOf(dispatcher.dispatchAsync('order.shipped', { id: '' })).resolves.toEqualTypeOf<
      PayloadEvent<{ id: string }>
    >()
    dispatcher.dispatch('app.ready')
    dispatcher.dispatch(defineEvent('tick'))
    dispatcher.dispatch('undeclared', 1)
    dispatcher.dispatch(String(1), 1)
    // @ts-expect-error wrong payload
    dispatcher.dispatch('order.shipped', { id: 1 })
    // @ts-expect-error missing payload
    dispatcher.dispatch(paid)
  })
})

describe('@On', () => {
  it('takes only a method that fits the event', () => {
    class Listeners {
      @On('after:users.create')
      @On(after(Users, 'create'), { when: (event) => event.result.id > 0 })
      exact(event: EventOf<'after:users.create'>) {
        return event
      }
      @On('before:users.*')
      @On('after:users.size')
      broad(event: HookEvent) {
        return event
      }
      @On('order.shipped')
      none() {}
      @On('after:users.create')
      untyped(_: any) {} // eslint-disable-line @typescript-eslint/no-explicit-any
      @On('after:users.create')
      optional(_: { result: { id: number; nickname?: string } }) {}
      @On('around:users.create')
      async wrap(_: EventOf<'around:users.create'>, next: () => Promise<User>) {
        await next()
      }
      // @ts-expect-error another method's event
      @On('after:users.size')
      wrongMethod(event: EventOf<'after:users.create'>) {
        return event
      }
      // @ts-expect-error a method with no arguments is not open
      @On('after:users.size')
      narrower(event: HookEvent<Users, [], 1, 'after'>) {
        return event
      }
      // @ts-expect-error another phase's event
      @On('before:users.create')
      wrongPhase(event: EventOf<'after:users.create'>) {
        return event
      }
      // @ts-expect-error no event at all
      @On('order.shipped')
      wrongKind(event: string) {
        return event
      }
      // @ts-expect-error misspelt
      @On('after:users.craete')
      misspelt() {}
    }
    dispatcher.subscribe(Listeners, () => new Listeners())
    // @ts-expect-error another instance
    dispatcher.subscribe(Listeners, () => new Users())
  })
})

it("lets a decorator of the user's own have the type of On's", () => {
  const skipped: ReturnType<typeof On<'order.shipped'>> = (..._: unknown[]): void => {}
  expectTypeOf(skipped).toBeFunction()
})

it('keeps the types of what passes through', () => {
  const own = new EventDispatcher({ services: [Users, Box] })
  expectTypeOf(own.attach(new Users())).toEqualTypeOf<Users>()
  expectTypeOf(own.hook('a.b', (n: number) => `${n}`)).toEqualTypeOf<(n: number) => string>()
  expectTypeOf(unhooked(new Users(), 'size')).toEqualTypeOf<() => number>()
  expectTypeOf(Hookable('users')(Users)).toEqualTypeOf<typeof Users>()
  extend(Users, {
    methods: {
      double(by: number) {
        expectTypeOf(this).toEqualTypeOf<Users>()
        return by
      },
    },
    properties: { empty: (users) => users.size() === 0 },
  })
})
