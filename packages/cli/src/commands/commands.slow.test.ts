import { EventDispatcher, Hookable } from '@hookline/core'
import { describe, expect, it } from 'vitest'
import { createApp, failure, hookline, serve } from '../testing.ts'

const ask = async (line: string, dispatcher = createApp()) =>
  hookline([...line.split(' '), '--url', await serve(dispatcher)])

const json = async (line: string, dispatcher?: EventDispatcher) =>
  JSON.parse((await ask(`${line} --json`, dispatcher)).stdout)

function withCycle() {
  const dispatcher = createApp()
  dispatcher.on('before:mail.send', () => {}, { name: 'a', runBefore: 'b' })
  dispatcher.on('before:mail.send', () => {}, { name: 'b', runBefore: 'a' })
  return dispatcher
}

describe('listeners', () => {
  it('shows every phase of a hook point in run order', async () => {
    expect((await ask('listeners users.create')).stdout).toBe(`\
EVENT                #  PRIORITY  LISTENER     VIA             SOURCE              NOTES
around:users.create  1         0  transaction                  transaction.ts:1:1
before:users.create  1       100  admins       before:users.*  admins.ts:1:1       guard
before:users.create  2         0  lowercase                    lowercase.ts:1:1
after:users.create   1         0  welcome                      welcome.ts:1:1      background, queue=mail
error:users.create   1         0  report                       report.ts:1:1
`)
  })

  it('lists every listener under the name it was registered for', async () => {
    const names = Object.keys(createApp().getListeners())
    expect(Object.keys(await json('listeners'))).toEqual(names)
    const rows = (await ask('listeners')).stdout.trimEnd().split('\n').slice(1)
    expect(rows.map((row) => row.split(' ')[0])).toEqual(names.sort())
  })

  it.each([
    ['before:users.create', ['admins', 'lowercase']],
    ['after:users.remove', ['audit']],
    ['order.shipped', ['notify']],
    ['before:mail.send', []],
  ])('gives an array for the event %s', async (event, names) => {
    expect(await json(`listeners ${event}`)).toMatchObject(names.map((name) => ({ name })))
  })

  it.each([
    ['mail.send', ['around:mail.send', 'before:mail.send', 'after:mail.send', 'error:mail.send']],
    ['store', ['after:store.remove']],
    ['before:users', ['before:users.create', 'before:users.remove']],
    ['*.remove', ['after:store.remove', 'before:users.remove', 'after:users.remove']],
    ['order.*', ['order.shipped']],
  ])('gives an object by event for %s', async (name, events) => {
    expect(Object.keys(await json(`listeners ${name}`)).sort()).toEqual(events.sort())
  })

  it('says so when a hook point has no listeners', async () => {
    const stdout = 'No listeners for mail.send.\n'
    expect(await ask('listeners mail.send')).toEqual({ status: 0, stdout, stderr: '' })
  })

  it.each([
    ['users.craete', /Did you mean "users.create"\?/],
    ['before:users.craete', /Did you mean "before:users.create"\?/],
    ['befor:users.create', /Did you mean "before:users.create"/],
    ['order.shiped', /Did you mean "order.shipped"\?/],
    ['create', /Did you mean "users.create"\?/],
    ['zebra', /"hookline services" lists/],
  ])('suggests what %s may mean', async (name, message) => {
    expect(await ask(`listeners ${name}`)).toEqual(failure(message))
  })

  it.each([
    ['before:users.craete', 'users.craete', /no known hook point. Did you mean "users.create"/],
    ['invoice.*', 'invoice.paid', /for a custom event/],
  ])('shows a listener on %s, with a caveat', async (event, name, caveat) => {
    const dispatcher = createApp()
    dispatcher.on(event, () => {}, { name: 'stray' })
    expect(await ask(`listeners ${name}`, dispatcher)).toEqual({
      status: 0,
      stdout: expect.stringContaining('stray'),
      stderr: expect.stringMatching(caveat),
    })
  })

  it('reports an ordering cycle, and still lists other hook points', async () => {
    expect(await ask('listeners mail.send', withCycle())).toEqual(failure(/before:mail.send/))
    expect((await ask('listeners users.create', withCycle())).status).toBe(0)
  })
})

describe('services', () => {
  it('lists every hook point, with listeners or without', async () => {
    const { stdout } = await ask('services')
    expect(stdout).toMatch(/^users +create +async +store +\S+:\d+:\d+$/m)
    expect(stdout).toMatch(/^mail +send +sync +mail.ts:1:1$/m)
  })

  it('gives the JSON of getServices()', async () => {
    const dispatcher = createApp()
    expect(await json('services', dispatcher)).toEqual(dispatcher.getServices())
  })
})

describe('verify', () => {
  it('exits 0 and says how much it checked', async () => {
    const stdout = 'No problems in 7 listeners and 4 hook points.\n'
    expect(await ask('verify')).toEqual({ status: 0, stdout, stderr: '' })
  })

  it('exits 1 with the problems, as a table or as JSON', async () => {
    const dispatcher = withCycle()
    const table = await ask('verify', dispatcher)
    expect(table.status).toBe(1)
    expect(table.stdout).toContain(
      `ORDER_CYCLE  ${dispatcher.verify()[0].message}\n\n1 problem in 9 listeners`,
    )

    const { status, stdout } = await ask('verify --json', dispatcher)
    expect([status, JSON.parse(stdout)]).toEqual([1, dispatcher.verify()])
  })
})

describe('graph', () => {
  it('draws a hook point in run order, with errors as a branch', async () => {
    expect((await ask('graph users.create')).stdout).toBe(`\
flowchart LR
  subgraph p0["users.create"]
    direction LR
    p0n0["transaction<br>around, priority 0"]
    p0n1["admins<br>before, priority 100, guard<br>via before#58;users.#42;"]
    p0n2["lowercase<br>before, priority 0"]
    p0n3(["users.create"])
    p0n4["welcome<br>after, priority 0, background"]
    p0n5["report<br>error, priority 0"]
    p0n0 --> p0n1
    p0n1 --> p0n2
    p0n2 --> p0n3
    p0n3 --> p0n4
    p0n3 -.->|throws| p0n5
  end
`)
  })

  it('draws all that has listeners, and patterns that match nothing known', async () => {
    const dispatcher = createApp()
    dispatcher.on('invoice.*', () => {})
    const { stdout } = await ask('graph', dispatcher)
    expect([...stdout.matchAll(/subgraph \w+\["(.*)"\]/g)].map((it) => it[1]).sort()).toEqual([
      'invoice.#42;',
      'order.shipped',
      'store.remove',
      'users.create',
      'users.remove',
    ])
  })

  it("keeps Mermaid's syntax in a name as text", async () => {
    const names = ['"] --> x["', '%%{init: {}}%%', '<img src=x>', '`**a**`', '#35;', 'direction TB']
    const dispatcher = new EventDispatcher()
    for (const name of names) dispatcher.on('ping', () => {}, { name })
    const { stdout } = await ask('graph', dispatcher)

    const labels = [...stdout.matchAll(/^ +p0n\d+\["((?:[a-zA-Z\d ]|-(?!-)|#\d+;)+)<br>/gm)].map(
      (it) => it[1].replace(/#(\d+);/g, (_, code) => String.fromCodePoint(Number(code))),
    )
    expect(labels).toEqual(names)
    expect(stdout).not.toContain('direction TB')
  })

  it('takes apart the formulas, icons and line breaks that Mermaid finds in decoded text', async () => {
    const dispatcher = new EventDispatcher()
    dispatcher.on('ping', () => {}, { name: String.raw`$$x fa:fa-user \n` })
    const { stdout } = await ask('graph', dispatcher)
    expect(stdout).toContain('"#36;#8288;#36;x fa#58;#8288;fa-user #92;#8288;n<br>')
  })

  it('warns of a diagram too large for Mermaid', async () => {
    const dispatcher = new EventDispatcher()
    for (let i = 0; i < 502; i++) dispatcher.on('ping', () => {})
    expect((await ask('graph', dispatcher)).stderr).toContain('more than Mermaid draws')
  })
})

describe('a renamed hook point', () => {
  function renamed() {
    const dispatcher = new EventDispatcher()
    class Users {
      register() {}
    }
    Hookable('users', { dispatcher, renamed: { create: 'register' } })(Users)
    dispatcher.group('access', () => dispatcher.on('before:*.create', () => {}, { name: 'admins' }))
    return dispatcher
  }

  it.each(['users.register', 'users.create', 'users.*'])(
    'has its listeners under %s',
    async (name) => {
      const { stdout } = await ask(`listeners ${name}`, renamed())
      expect(stdout).toMatch(/admins .* by the old name create, in group access$/m)
    },
  )

  it('is listed with its old name', async () => {
    expect((await ask('services', renamed())).stdout).toMatch(/^users +register +create +sync/m)
  })
})
