import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest'
import * as first from './index.ts'

function loadCopy() {
  vi.resetModules()
  return import('./index.ts')
}

beforeEach(() => void vi.spyOn(console, 'warn').mockImplementation(() => {}))

afterEach(() => {
  vi.restoreAllMocks()
  vi.doUnmock('@hookline/internal')
  vi.resetModules()
})

describe('a second copy of the same version', () => {
  it('has the same dispatcher and classes, and does not warn', async () => {
    const second = await loadCopy()
    expect(second.Hookable).not.toBe(first.Hookable)
    expect(second.dispatcher).toBe(first.dispatcher)
    expect(second.EventDispatcher).toBe(first.EventDispatcher)
    expect(second.HooklineError).toBe(first.HooklineError)
    expect(console.warn).not.toHaveBeenCalled()
  })

  it("subclasses, extends and listens to the first copy's classes", async () => {
    const second = await loadCopy()
    @first.Hookable('people')
    class People {
      create() {}
    }
    @second.Hookable('admins')
    class Admins extends People {}
    second.extend(People, { methods: { ban() {} } })
    const heard = []
    class Audit {
      @second.On([second.after(People, 'create'), 'after:people.ban'])
      record(event) {
        heard.push(event.name)
      }
    }
    const dispatcher = new second.EventDispatcher({ services: [People] })
    dispatcher.subscribe(new Audit())

    const admins = dispatcher.attach(new Admins())
    admins.create()
    admins.ban()
    second.unhooked(admins, 'create')()
    expect(heard).toEqual(['after:admins.create', 'after:admins.ban'])
    expect(second.isHookable(admins)).toBe(true)
    expect(() => second.Hookable('again')(People)).toThrow('hookable already')
  })
})

it('warns of another version, and says where both are', async () => {
  vi.doMock('@hookline/internal', async (original) => ({
    ...(await original()),
    VERSION: '9.9.9',
    processWide: (_name, create) => create(),
  }))
  await loadCopy()

  const bothPlaces = /dispatcher\.ts:\d+.*dispatcher\.ts:\d+:\d+ \(9\.9\.9\).*bundle/
  expect(console.warn).toHaveBeenCalledExactlyOnceWith(expect.stringMatching(bothPlaces))
})
