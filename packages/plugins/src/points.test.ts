import { EventDispatcher, Hookable } from '@hookline/core'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { createPlugins } from './index.ts'
import { fileOf, newFile } from './testing.ts'

/** `users.create` has become `users.register`, which `admins` inherits. */
function renamedApplication() {
  const dispatcher = new EventDispatcher()
  class Users {
    register() {}
    remove() {}
  }
  class Admins extends Users {}
  Hookable('users', { dispatcher, renamed: { create: 'register' } })(Users)
  Hookable('staff.admins', { dispatcher })(Admins)
  const ran = []
  const run = (event) => void ran.push(event.name)
  return {
    dispatcher,
    Users,
    Admins,
    ran,
    note: { id: 'note', name: 'Note', config: z.any(), run },
  }
}

test.each(['users.create', '*.create', 'users.cr*'])(
  'a file that has %s goes on working after the method is renamed',
  async (target) => {
    const { dispatcher, Users, Admins, ran, note } = renamedApplication()
    const wiring = { [`before:${target}`]: [{ plugin: 'note' }] }
    const plugins = await createPlugins({
      dispatcher,
      file: await fileOf(wiring),
      plugins: [{ ...note, points: ['users.create'] }],
    })
    await plugins.save(wiring)
    new Users().register()
    new Users().remove()
    new Admins().register()
    expect(ran).toEqual(['before:users.create', 'before:staff.admins.create'])
    expect(dispatcher.verify()).toEqual([])
    expect(dispatcher.verify({ strict: true }).length).toBeGreaterThan(0)
  },
)

test('a key is accepted exactly if a listener on it would run', async () => {
  const { dispatcher, note } = renamedApplication()
  const plugins = await createPlugins({ dispatcher, file: await newFile(), plugins: [note] })
  const points = ['users', 'staff.admins'].flatMap((it) => [`${it}.register`, `${it}.remove`])
  const services = [
    'users',
    'staff.admins',
    'admins',
    'staff',
    '*',
    'staff.*',
    '*.admins',
    '*ff.a*',
  ]
  const methods = ['register', 'create', 'update', '*', 're*', '*ate', '*m*e', 'x*']
  const [accepted, running] = [[], []]
  for (const event of services.flatMap((it) => methods.map((name) => `before:${it}.${name}`))) {
    const remove = dispatcher.on(event, () => {}, { name: 'probe' })
    const listeners = points.flatMap((it) => dispatcher.getListeners(`before:${it}`))
    if (listeners.some(({ name }) => name === 'probe')) running.push(event)
    remove()
    await plugins.save({ [event]: [] }).then(
      () => accepted.push(event),
      () => {},
    )
  }
  expect(accepted).toEqual(running)
  expect(running).toHaveLength(39)
})
