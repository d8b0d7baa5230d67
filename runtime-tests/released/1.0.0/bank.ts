/** A bank on the core alone: hook points, listeners and their order, events, listings and errors. */
import assert from 'node:assert/strict'
import { EventEmitter } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import {
  after,
  around,
  before,
  callerOf,
  combine,
  defineEvent,
  dispatcher,
  error,
  EventDispatcher,
  extend,
  Hookable,
  HooklineError,
  isHookable,
  On,
  unhooked,
} from 'hookline'
import type {
  AnyEvent,
  Changes,
  CheckedName,
  DispatcherOptions,
  EventName,
  EventOf,
  Events,
  Extension,
  Failure,
  HookableOptions,
  HookEvent,
  HookOptions,
  Listener,
  ListenerInfo,
  ListenerOptions,
  MethodInfo,
  PayloadEvent,
  Phase,
  Problem,
  Remover,
  ServiceInfo,
  Services,
  TypedName,
} from 'hookline'
import { fails, has } from './assertions.js'

interface Receipt {
  id: string
  balance: number
}

const hookable: HookableOptions = { except: ['toString'], async: ['statement'] }

@Hookable('accounts', hookable)
class Accounts {
  total = 0
  async deposit(id: string, amount: number): Promise<Receipt> {
    if (amount <= 0) throw new RangeError('Nothing to deposit')
    return { id, balance: (this.total += amount) }
  }
  fee(amount: number): number {
    return amount / 100
  }
  statement(): Promise<string> {
    return Promise.resolve(`total ${this.total}`)
  }
  toString(): string {
    return 'accounts'
  }
}

@Hookable('savings')
class Savings extends Accounts {
  override async deposit(id: string, amount: number): Promise<Receipt> {
    return super.deposit(id, amount + 1)
  }
}

declare module 'hookline' {
  interface Services {
    accounts: Accounts
  }
  interface Events {
    'card.blocked': { card: string }
  }
}

function open(options: DispatcherOptions = {}) {
  const bank = new EventDispatcher({ services: [Accounts, Savings], ...options })
  const accounts: Services['accounts'] = bank.attach(new Accounts())
  const log: unknown[] = []
  const note = (text: string) => () => void log.push(text)
  return { bank, accounts, log, note }
}

// Order goes by priority, then scope, then registration, however often a method is called.
for (const compile of [true, false]) {
  const { bank, log, note } = open({ compile })
  assert.equal(bank.compile, compile)
  const savings = bank.attach(new Savings())
  for (const phase of ['before', 'after'] satisfies Phase[]) {
    bank.on(`${phase}:savings.deposit`, note('target'), { target: savings })
    bank.on(`${phase}:savings.deposit`, note('first'))
    bank.on(`${phase}:savings.deposit`, note('second'))
    bank.on(`${phase}:accounts.deposit`, note('ancestor'))
    bank.on(`${phase}:savings.*`, note('service'))
    bank.on(`${phase}:*`, note('all'))
    bank.on(`${phase}:savings.deposit`, note('urgent'), { priority: 5 })
  }
  for (let call = 1; call <= 3000; call++) {
    assert.equal((await savings.deposit('a', 1)).balance, call * 2)
    assert.equal(
      log.splice(0).join(' '),
      'urgent all service ancestor first second target urgent target first second ancestor service all',
    )
  }
}

// The options of a listener.
{
  const { bank, accounts, log, note } = open()
  const fee = before(Accounts, 'fee')
  const session = new AbortController()
  const large: ListenerOptions<EventOf<'before:accounts.fee'>> = {
    when: ({ args }) => args[0] > 500,
  }
  bank.on(fee, note('last'), { runAfter: ['session'] })
  bank.on(fee, note('once'), { once: true, name: 'once' })
  bank.on(fee, note('large'), large)
  bank.on(fee, note('session'), { signal: session.signal, name: 'session' })
  bank.on(fee, note('early'), { runBefore: 'once' })
  assert.equal(accounts.fee(100), 1)
  assert.deepEqual(log.splice(0), ['early', 'once', 'session', 'last'])
  session.abort()
  accounts.fee(1000)
  assert.deepEqual(log.splice(0).sort(), ['early', 'large', 'last'])

  bank.on(fee, (event) => event.stopPropagation(), { priority: 10 })
  bank.on(fee, note('guard'), { guard: true })
  bank.on(fee, ({ args }) => args[0] >= 0, { guard: true })
  accounts.fee(1)
  assert.deepEqual(log, ['guard'])
  assert.ok((await fails('GUARD_REFUSED', () => accounts.fee(-1))) instanceof HooklineError)
  assert.equal(unhooked(accounts, 'fee')(-100), -1)
}

// Listeners change arguments, bodies, results and errors. A retry keeps one event throughout.
{
  const { bank, accounts } = open()
  const double: Listener<'before:accounts.deposit'> = (event) => {
    event.args = [event.args[0].toUpperCase(), event.args[1] * 2]
  }
  const undo: Remover = combine(
    bank.on('before:accounts.deposit', double),
    bank.on(after(Accounts, 'deposit'), (event) => {
      event.result = { ...event.result, id: `${event.result.id}!` }
    }),
    bank.on(error(Accounts, 'deposit'), (event) => {
      if (event.error instanceof RangeError) event.result = { id: 'none', balance: 0 }
    }),
  )
  assert.deepEqual(await accounts.deposit('a', 2), { id: 'A!', balance: 4 })
  assert.deepEqual(await accounts.deposit('a', 0), { id: 'none', balance: 0 })
  undo()
  await assert.rejects(accounts.deposit('a', 0), RangeError)

  {
    using _cache = bank.on('before:accounts.fee', (event) => {
      event.result = 7
    })
    assert.equal(accounts.fee(100), 7)
  }
  {
    using _surcharge = bank.on('before:accounts.fee', (event) => {
      const body = event.handler
      event.handler = function (amount) {
        return body.call(this, amount) + 10
      }
    })
    assert.equal(accounts.fee(100), 11)
  }

  const seen = new Set<object>()
  bank.on(around(Accounts, 'deposit'), async (event, next) => {
    seen.add(event)
    try {
      await next()
    } catch {
      await next()
    }
  })
  bank.on('before:accounts.deposit', (event) => {
    seen.add(event)
    if (event.state.tried) return
    event.state.tried = true
    throw new Error('Busy')
  })
  bank.on('after:accounts.deposit', (event) => {
    seen.add(event)
    has(event, {
      name: 'after:accounts.deposit',
      phase: 'after',
      service: 'accounts',
      method: 'deposit',
      args: ['b', 1],
      hasResult: true,
      isAsync: true,
      propagationStopped: false,
    })
    assert.ok(event.target === accounts && event.dispatcher === bank)
  })
  assert.deepEqual(await accounts.deposit('b', 1), { id: 'b', balance: 5 })
  assert.equal(seen.size, 1)
}

// A guard passes when it returns nothing, or hands back by accident what it was given.
{
  const { bank } = open()
  const kept = new Map<string, unknown>()
  const keep = (value: unknown) => (kept.set('last', value), value)
  const guard = { guard: true }
  const incident = new Error('Card reader jammed')
  const file = bank.hook('incidents.file', async (cause: Error) => new Error('Filed', { cause }))
  bank.on('before:incidents.file', () => {}, guard)
  for (const value of [null, 0, '', 'no']) bank.on('before:incidents.file', () => value, guard)
  bank.on('before:incidents.file', ({ args }) => keep(args[0]), guard)
  bank.on('after:incidents.file', async ({ result }) => keep(result), guard)
  bank.on('after:incidents.file', () => false)
  bank.on('after:incidents.file', () => new Error('Not from a guard'))
  assert.equal((await file(incident)).cause, incident)

  const jam = bank.hook('reader.read', (): string => {
    throw incident
  })
  bank.on('error:reader.read', (event) => keep(event.error), guard)
  bank.on(
    'error:reader.read',
    (event) => {
      event.result = 'recovered'
    },
    { priority: -1 },
  )
  assert.equal(jam(), 'recovered')

  bank.on('reader.jammed', ({ payload }) => keep(payload), guard)
  assert.equal(bank.dispatch('reader.jammed', incident).payload, incident)
}

// A listener's own lazy query is run and awaited, and so is any native promise.
{
  const { bank, accounts, log, note } = open()
  const insert = (row: string) => ({
    then(done: () => void) {
      setTimeout(() => (log.push(row), done()), 5)
    },
  })
  bank.on('before:accounts.deposit', () => insert('audit'))
  bank.on('after:accounts.deposit', () => insert('ledger'))
  bank.on('after:accounts.deposit', note('done'))
  await accounts.deposit('a', 1)
  assert.deepEqual(log.splice(0), ['audit', 'ledger', 'done'])

  const settle = bank.hook('clearing.settle', async (_cleared: Promise<void>) => note('body')())
  bank.on('before:clearing.settle', ({ args }) => args[0])
  await settle(sleep(5).then(note('cleared')))
  assert.deepEqual(log.splice(0), ['cleared', 'body'])

  bank.on('before:accounts.statement', () => insert('viewed'))
  assert.equal(await accounts.statement(), 'total 1')
  assert.deepEqual(log, ['viewed'])
}

// Background listeners, and `drain` as a callback that is handed whatever its caller passes.
{
  const failures: [unknown, Failure][] = []
  const { bank, accounts, log, note } = open({
    onError: (thrown, failure) => failures.push([thrown, failure]),
  })
  bank.on('after:accounts.deposit', () => sleep(5).then(note('mail')), { background: true })
  const drain = bank.drain.bind(bank)
  await accounts.deposit('a', 1).then(drain)
  assert.deepEqual(log, ['mail'])

  const lifecycle = new EventEmitter<{ signal: [name: string]; exit: [code: number] }>()
  lifecycle.once('signal', drain).once('exit', drain)
  await accounts.deposit('a', 1)
  lifecycle.emit('signal', 'SIGTERM')
  lifecycle.emit('exit', 0)
  const shutdown: (() => Promise<void>)[] = [drain]
  for (const step of shutdown) await step()
  assert.deepEqual(log, ['mail', 'mail'])

  const down = new Error('No signal')
  bank.on('after:accounts.fee', () => Promise.reject(down), { background: true, name: 'sms' })
  assert.equal(accounts.fee(100), 1)
  await bank.drain()
  bank.reportError('mine')
  has(failures, [
    [
      { message: 'No signal' },
      { event: { name: 'after:accounts.fee' }, listener: { name: 'sms' } },
    ],
    ['mine', {}],
  ])
}

// Patterns reach methods that the declared type lacks, so their events are loosely typed.
{
  const { bank, accounts, log } = open()
  const extension: Extension<Accounts> = {
    methods: {
      close() {
        return (this.total = 0)
      },
    },
    properties: { empty: (self) => self.total === 0 },
  }
  using _extended = extend(Accounts, extension)
  const audit = (event: HookEvent): void => void log.push(event.method)
  bank.on('before:accounts.*', (event) => {
    if (event.method === 'close') log.push('closing')
    const [first] = event.args
    if (typeof first === 'boolean') event.args[0] = 'no'
    if (event.args.length > 5) event.result = null
    audit(event)
  })
  bank.on('after:*.close', (event: HookEvent<Accounts, [], number, 'after'>) =>
    log.push(event.result),
  )
  const extended = accounts as Accounts & { close(): number; empty: boolean }
  extended.close()
  assert.deepEqual([...log, extended.empty], ['closing', 'close', 0, true])
  has(
    bank.getServices().find(({ name }) => name === 'accounts'),
    { properties: [{ name: 'empty' }] },
  )
  await fails('MEMBER_EXISTS', () => extend(Accounts, { methods: { fee() {} } }))
}

// Custom events, listener classes and hooked functions.
{
  const { bank, accounts, log } = open()
  const opened: TypedName<PayloadEvent<{ id: string }>> = defineEvent<{ id: string }>(
    'account.opened',
  )
  const closed = defineEvent('day.closed')
  class Audit {
    @On('after:accounts.deposit', { priority: -1 })
    record(event: EventOf<'after:accounts.deposit'>) {
      log.push(event.result.balance)
    }
    @On(opened)
    welcome(event: PayloadEvent<{ id: string }>) {
      log.push(event.payload.id)
    }
  }
  const removers = [
    bank.subscribe(new Audit()),
    bank.subscribe(Audit, (_event: AnyEvent) => new Audit()),
  ]
  await accounts.deposit('a', 3)
  has(await bank.dispatchAsync(opened, { id: 'b' }), { name: 'account.opened', isAsync: true })
  assert.deepEqual(log.splice(0), [3, 3, 'b', 'b'])
  has(bank.getListeners(opened), [{ name: 'Audit.welcome' }, { name: 'Audit.welcome' }])
  removers.forEach((remove) => remove())
  assert.equal(bank.hasListeners(), false)

  const mask = (event: EventOf<'card.blocked'>) => {
    event.payload = { card: event.payload.card.slice(-2) }
    event.stopPropagation()
  }
  const card: Events['card.blocked'] = { card: '1234' }
  bank.addListener('card.blocked', mask)
  has(bank.dispatch('card.blocked', card), { payload: { card: '34' }, propagationStopped: true })
  bank.removeListener('card.blocked', mask)
  assert.equal(bank.dispatch('card.blocked', card).payload.card, '1234')
  const named = (event: AnyEvent) => log.push('payload' in event ? event.name : event.method)
  bank.on(['day.*', 'card.*'], named)
  bank.dispatch(closed)
  bank.off(['day.*', 'card.*'], named)
  bank.dispatch(closed)
  assert.deepEqual(log, ['day.closed'])

  const options: HookOptions = {
    async: true,
    source: 'mail.ts:1:1',
    cancelled: (mail: { held?: boolean }) => mail.held === true,
  }
  const send = bank.hook(
    'mail.send',
    (mail: { to: string; held?: boolean }) => Promise.resolve(mail.to),
    options,
  )
  bank.on('before:mail.send', async ({ args }) =>
    Object.assign(args[0] as object, { held: log.length > 1 }),
  )
  assert.equal(await send({ to: 'ada' }), 'ada')
  log.push('holiday')
  assert.equal(await send({ to: 'ada' }), undefined)
}

// Listings, changes, batches and the lock.
{
  const { bank, accounts } = open()
  function protect<const Name extends EventName>(
    name: CheckedName<Name>,
    check: Listener<Name>,
  ): Remover {
    return bank.on<Name>(name, check, {
      guard: true,
      name: 'protect',
      priority: 9,
      labels: { team: 'risk' },
      source: callerOf(protect),
    })
  }
  const changes: Changes = bank.changes
  const told: string[] = []
  const added = (info: ListenerInfo) => told.push(`+${info.name}`)
  changes.on('listenerAdded', added)
  changes.on('listenerRemoved', (info) => told.push(`-${info.name}`))
  changes.on('serviceAdded', (info) => told.push(info.name))
  const remove = protect('before:accounts.*', () => true)
  bank.batch(() => {
    remove()
    protect('before:accounts.*', () => true)
    assert.deepEqual(told, ['+protect'])
  })
  bank.hook('rates.get', () => 1)
  changes.off('listenerAdded', added)
  bank.on('day.closed', () => {})
  assert.deepEqual(told, ['+protect', '-protect', '+protect', 'rates'])

  const listed = bank.getListeners('before:accounts.fee')
  has(listed, [
    {
      event: 'before:accounts.*',
      name: 'protect',
      priority: 9,
      once: false,
      guard: true,
      background: false,
      conditional: false,
      target: undefined,
      runBefore: [],
      runAfter: [],
      labels: { team: 'risk' },
    },
  ])
  assert.match(listed[0].source, /bank\.ts:\d+:\d+$/)
  assert.deepEqual(Object.keys(bank.getListeners()).sort(), ['before:accounts.*', 'day.closed'])
  const savings: ServiceInfo = bank.getServices().find(({ name }) => name === 'savings')!
  assert.deepEqual(savings.extends, ['accounts'])
  const methods: MethodInfo[] = bank.getServices().find(({ name }) => name === 'accounts')!.methods
  assert.deepEqual(methods.map(({ name, async }) => `${name} ${async}`).sort(), [
    'deposit true',
    'fee false',
    'statement true',
  ])

  bank.compile = false
  bank.lock()
  assert.equal(bank.locked, true)
  await fails('LOCKED', () => bank.on('day.closed', () => {}))
  assert.equal(accounts.fee(200), 2)
}

// The bank refuses to start on a problem, so what is odd but legal must stay no problem.
{
  const { bank } = open()
  @Hookable('loans', { dispatcher: bank, only: ['grant', 'quote'] })
  class Loans {
    grant() {
      return 'granted'
    }
    quote() {
      return Promise.resolve(5)
    }
  }
  @Hookable('mortgages')
  class Mortgages extends Loans {
    value() {
      return 1
    }
  }
  const grant = Loans.prototype.grant
  Object.assign(Loans.prototype, { lend: grant })
  Loans.prototype.grant = function () {
    return grant.call(this)
  }
  const allow = () => true
  for (let twice = 0; twice < 2; twice++) bank.on('before:loans.*', allow, { guard: true })
  bank.on(['after:loans.quote', 'error:loans.quote'], async () => {})
  assert.deepEqual(bank.verify(), [])
  assert.deepEqual(
    [new Loans().grant(), await new Loans().quote(), new Mortgages().value()],
    ['granted', 5, 1],
  )
}

// Mistakes have codes.
{
  const { bank, accounts } = open()
  // @ts-expect-error The service has no such method.
  bank.on('before:accounts.depsit', () => {})
  bank.on('before:accounts.fee', async () => {})
  bank.on('before:accounts.statement', () => {}, { name: 'a', runAfter: 'b' })
  bank.on('before:accounts.statement', () => {}, { name: 'b', runAfter: 'a' })
  bank.on('after:accounts.deposit', () => {}, { runAfter: 'nobody' })
  bank.on('around:accounts.deposit', async () => {})
  @Hookable('accounts', { dispatcher: bank })
  class Namesake {
    list() {}
  }
  assert.ok(isHookable(new Namesake()) && !isHookable({}))
  const codes = new Set<Problem['code']>(bank.verify().map(({ code }) => code))
  assert.deepEqual([...codes].sort(), [
    'ASYNC_LISTENER',
    'NAME_CLASH',
    'ORDER_CYCLE',
    'UNKNOWN_HOOK_POINT',
    'UNKNOWN_LISTENER',
  ])

  class Unmarked extends Accounts {
    override fee() {
      return 0
    }
  }
  class Dropping extends Accounts {}
  class Deaf {
    @On('day.closed') hear() {}
  }
  await fails('ASYNC_LISTENER', () => accounts.fee(1))
  await fails('ORDER_CYCLE', () => accounts.statement())
  await fails('NEXT_NOT_CALLED', () => accounts.deposit('a', 1))
  await fails('NOT_ATTACHED', () => new Accounts().fee(1))
  await fails('ALREADY_ATTACHED', () => new EventDispatcher().attach(accounts))
  await fails('NOT_HOOKABLE', () => bank.attach({}))
  await fails('UNHOOKED_OVERRIDE', () => bank.attach(new Unmarked()))
  await fails('REMOVED_HOOK_POINT', () => Hookable('dropping', { except: ['fee'] })(Dropping))
  await fails('UNKNOWN_HOOK_POINT', () => before(Accounts, 'toString'))
  await fails('NO_LISTENERS', () => bank.subscribe(new (class Silent {})()))
  await fails('INVALID_ARGUMENT', () => bank.on('day.closed', () => {}, { gaurd: true } as object))
  bank.subscribe(Deaf, () => undefined as never)
  await fails('UNRESOLVED_LISTENER', () => bank.dispatch('day.closed'))

  class Overdrawn extends HooklineError {
    constructor(cause: unknown) {
      super('OVERDRAWN', 'No funds', { cause })
    }
  }
  has(new Overdrawn(1), { code: 'OVERDRAWN', message: 'No funds', cause: 1 })
}

// With no set-up, a class emits under its own name to the exported dispatcher.
@Hookable
class Teller {
  greet(name: string) {
    return `Hello, ${name}`
  }
}
dispatcher.on(after(Teller, 'greet'), (event) => {
  event.result += ` from ${event.service}`
})
assert.equal(new Teller().greet('Ada'), 'Hello, Ada from Teller')

console.log('passed')
