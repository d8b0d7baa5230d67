/** Signing up, with services from a container, a scope for each request, and validation. */
import 'reflect-metadata'
import assert from 'node:assert/strict'
import { EventDispatcher, Hookable, On, type EventOf } from 'hookline'
import { connect, containerOf, registerListeners, runInScope } from 'hookline/tsyringe'
import {
  validate,
  ValidationError,
  type Schemas,
  type ValidateOptions,
  type ValidationIssue,
} from 'hookline/zod'
import { container, inject, injectable, Lifecycle, scoped } from 'tsyringe'
import { z } from 'zod'
import { fails, has } from './assertions.js'

const NewUser = z.object({ email: z.email().toLowerCase(), age: z.number().min(18) })
const User = NewUser.extend({ id: z.number().max(3) })
type NewUser = z.infer<typeof NewUser>

@injectable()
@Hookable('users')
class Users {
  count = 0
  constructor(readonly events: EventDispatcher) {}
  async create(user: NewUser) {
    return { ...user, id: ++this.count }
  }
  isFree(email: string) {
    return email !== ''
  }
}

declare module 'hookline' {
  interface Services {
    users: Users
  }
}

const built: string[] = []

@injectable()
class Welcome {
  constructor(@inject('outbox') private readonly outbox: string[]) {
    built.push('welcome')
  }
  @On('after:users.create', { priority: -2000 })
  send({ result }: EventOf<'after:users.create'>) {
    this.outbox.push(result.email)
  }
}

@scoped(Lifecycle.ContainerScoped)
class AdminsOnly {
  constructor(@inject('role') private readonly role: string) {
    built.push(role)
  }
  @On('before:users.create', { guard: true, priority: 2000 })
  check() {
    return this.role === 'admin'
  }
}

const outbox: string[] = []
const app = container.createChildContainer()
await fails('NOT_CONNECTED', () => registerListeners(app, Welcome))
const dispatcher = connect(app, new EventDispatcher({ services: [Users] }))
await fails('ALREADY_CONNECTED', () => connect(app, new EventDispatcher()))
app.registerSingleton(Users).registerInstance('outbox', outbox)
const remove = registerListeners(app, Welcome, AdminsOnly)
registerListeners(app, Welcome)
const users = app.resolve(Users)
assert.equal(users.events, dispatcher)
assert.deepEqual(built, [])

const schemas: Schemas<[user: NewUser], z.infer<typeof User>> = { args: [NewUser], result: User }
validate(dispatcher, 'users.create', schemas)
has(dispatcher.getListeners('before:users.create'), [
  { name: 'AdminsOnly.check' },
  { name: 'validate', priority: 1000, guard: true },
])
has(dispatcher.getListeners('after:users.create'), [
  { name: 'validate', priority: -1000, guard: true },
  { name: 'Welcome.send' },
])
assert.deepEqual(dispatcher.verify(), [])

const roles: string[] = []
dispatcher.on('error:users.*', (event) => roles.push(containerOf(event).resolve<string>('role')))
const signUp = (role: string, user: NewUser) =>
  runInScope(app.createChildContainer().registerInstance('role', role), () => users.create(user))

const [ada] = await Promise.all([
  signUp('admin', { email: 'Ada@Example.com', age: 36 }),
  fails('GUARD_REFUSED', () => signUp('guest', { email: 'eve@example.com', age: 30 })),
])
assert.deepEqual(ada, { email: 'ada@example.com', age: 36, id: 1 })
assert.deepEqual(
  [outbox, roles, built.sort()],
  [['ada@example.com'], ['guest'], ['admin', 'guest', 'welcome']],
)

/** What a form shows, from the fields that zod gives each kind of issue. */
function hint(issue: ValidationIssue): string {
  const path: PropertyKey[] = issue.path
  return `${issue.argument} ${path.join('.')} ${issue.code === 'too_small' ? issue.minimum : issue.code}`
}
const refused = await fails('VALIDATION_FAILED', () => signUp('admin', { email: 'bob', age: 3 }))
assert.ok(refused instanceof ValidationError)
assert.equal(refused.part, 'args')
assert.deepEqual(refused.issues.map(hint), ['0 email invalid_format', '0 age 18'])
has(new ValidationError('users.create', 'result', refused.issues), {
  code: 'VALIDATION_FAILED',
  part: 'result',
})

users.count = 3
has(await fails('VALIDATION_FAILED', () => signUp('admin', { email: 'a@example.com', age: 20 })), {
  part: 'result',
  issues: [{ path: ['id'] }],
})

remove()
const options: ValidateOptions = { name: 'free', priority: 5 }
validate(dispatcher, 'users.isFree', { args: [z.string().refine(async () => true)] }, options)
has(dispatcher.getListeners('before:users.isFree'), [{ name: 'free', priority: 5 }])
await fails('ASYNC_SCHEMA', () =>
  runInScope(app.createChildContainer().registerInstance('role', 'x'), () => users.isFree('a')),
)
has(dispatcher.getListeners('before:users.create'), [{ name: 'validate' }])

console.log('passed')
