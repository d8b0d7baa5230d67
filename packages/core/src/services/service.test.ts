import { describe, expect, it } from 'vitest'
import { dispatcher as exported, EventDispatcher, Hookable, isHookable } from '../index.ts'
import { withCode } from '../testing.ts'

let count = 0
function service(options) {
  return Hookable(
    `service${count++}`,
    options,
  )(
    class {
      constructor(eager) {
        if (eager) this.who()
      }
      who() {
        return 'nobody'
      }
      async later() {}
    },
  )
}

function signing(name, options) {
  const dispatcher = new EventDispatcher(options)
  dispatcher.on('after:*.who', (event) => void (event.result = name))
  return dispatcher
}
exported.on('after:*.who', (event) => void (event.result = 'exported'))
const isListed = (dispatcher) =>
  dispatcher.getServices().some(({ name }) => name === `service${count - 1}`)

describe('where an instance emits', () => {
  it('is its attachment, else the class option, else the exported dispatcher', () => {
    const [Plain, Optioned] = [service(), service({ dispatcher: signing('option') })]
    const own = signing('attached')
    const instances = [
      new Plain(),
      new Optioned(),
      own.attach(new Plain()),
      own.attach(new Optioned()),
    ]
    for (let round = 0; round < 3; round++) {
      expect(instances.map((it) => it.who())).toEqual([
        'exported',
        'option',
        'attached',
        'attached',
      ])
    }
  })

  it('changes when it is attached after its first call', () => {
    const instance = new (service())()
    expect(instance.who()).toBe('exported')
    expect(signing('late').attach(instance)).toBe(instance)
    expect(instance.who()).toBe('late')
  })

  it('may be attached again, but not to a second dispatcher', () => {
    const first = signing('first')
    const instance = first.attach(first.attach(new (service())()))
    expect(() => signing('second').attach(instance)).toThrow(withCode('ALREADY_ATTACHED'))
    expect(instance.who()).toBe('first')
  })

  it('holds on frozen instances and through proxies', () => {
    const Service = service()
    const own = signing('own')
    expect(new Service().who()).toBe('exported')
    const frozenFirst = own.attach(Object.freeze(new Service()))
    const frozenLater = Object.freeze(own.attach(new Service()))
    const proxies = [new Proxy(own.attach(new Service()), {}), new Proxy(frozenLater, {})]
    const behindProxy = new Service()
    own.attach(new Proxy(behindProxy, {}))

    for (const it of [frozenFirst, frozenLater, behindProxy, ...proxies])
      expect(it.who()).toBe('own')
    expect(Object.freeze(new Service()).who()).toBe('exported')
    expect(() => signing('other').attach(frozenFirst)).toThrow(withCode('ALREADY_ATTACHED'))
  })

  it('leaves no trace in copies of the instance', () => {
    const instance = signing('own').attach(new (service())())
    expect(Reflect.ownKeys({ ...instance })).toEqual([])
  })
})

describe('attach', () => {
  it('refuses an undecorated override, which would shed a guard', () => {
    class Override extends service() {
      who() {}
    }
    class Below extends Override {}
    const refusal = withCode('UNHOOKED_OVERRIDE', 'Override overrides')
    expect(() => signing('x').attach(new Below())).toThrow(refusal)
    expect(() => new EventDispatcher({ services: [Override] })).toThrow(refusal)
    expect(
      signing('x')
        .attach(
          new (class extends service() {
            more() {}
          })(),
        )
        .who(),
    ).toBe('x')
  })

  it('refuses what is not hookable', () => {
    const dispatcher = new EventDispatcher()
    for (const value of [{}, null, undefined, 1]) {
      expect(isHookable(value)).toBe(false)
      expect(() => dispatcher.attach(value)).toThrow(withCode('NOT_HOOKABLE', '@Hookable'))
    }
    expect(isHookable(new (service())())).toBe(true)
    expect(() => dispatcher.attach(service())).toThrow('takes an instance')
    expect(() => new EventDispatcher({ services: [Map] })).toThrow(withCode('NOT_HOOKABLE', 'Map'))
  })
})

describe("a class in a dispatcher's services", () => {
  it('throws for an instance that nobody attached, from its constructor too', async () => {
    const Service = service()
    const stray = new Service()
    expect(stray.who()).toBe('exported')
    const own = signing('own', { services: [Service] })

    expect(() => stray.who()).toThrow(withCode('NOT_ATTACHED', 'dispatcher.attach()'))
    expect(() => new Service(true)).toThrow(withCode('NOT_ATTACHED'))
    await expect(stray.later()).rejects.toThrow(withCode('NOT_ATTACHED'))
    expect(own.attach(stray).who()).toBe('own')
  })

  it('takes its subclasses with it, earlier and later ones', () => {
    const Base = service()
    const Earlier = Hookable('earlier')(class extends Base {})
    signing('own', { services: [Base] })
    const Later = Hookable('later')(class extends Base {})
    for (const Class of [Earlier, Later])
      expect(() => new Class().who()).toThrow(withCode('NOT_ATTACHED'))
  })

  it('keeps its dispatcher option', () => {
    const Service = service({ dispatcher: exported })
    signing('own', { services: [Service] })
    expect([new Service().who(), isListed(exported)]).toEqual(['exported', true])
  })

  it("moves from the exported dispatcher's listing to that one's", () => {
    const Service = service()
    expect(isListed(exported)).toBe(true)
    const own = signing('own', { services: [Service] })
    expect([isListed(exported), isListed(own)]).toEqual([false, true])
  })

  it('stays listed by the exported dispatcher if an instance is attached to it', () => {
    const Service = service()
    const instance = exported.attach(new Service())
    signing('own', { services: [Service] })
    expect([instance.who(), isListed(exported)]).toEqual(['exported', true])
  })
})
