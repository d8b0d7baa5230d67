/**
 * A call shaped like the example's `users.create`: an around listener, two guards and three listeners
 * from the container. Every side runs in a request scope, and finds its user there.
 */
import { application, apply, lines, type Method, type Step } from '../calls/application.ts'
import { hookableClasses, instances, plainClasses } from '../calls/hookline.ts'
import { wrappingClasses } from '../calls/peers.ts'
import type { Side } from '../calls/program.ts'

export const app = application({ mode: 'async', methods: 64, listeners: 2 })

/** A method's steps by who takes them: the around listener, then each of the three listeners. */
function stepsOf({ before, after }: Method): Record<'wrap' | 'prepare' | 'mail' | 'audit', Step> {
  return { wrap: before[0]!, prepare: before[1]!, mail: after[0]!, audit: after[1]! }
}

/** Where a side keeps the argument and the result that listeners change. */
interface Subjects {
  input: string
  result: string
}

/** One class for each service, with the three listeners of each of its methods. */
function listenerClasses(
  parameter: string,
  change: (step: Step, on: keyof Subjects) => string,
): string {
  const listeners = (method: Method): string => {
    const { prepare, mail, audit } = stepsOf(method)
    return `  ${method.name}Prepare(${parameter}) { ${change(prepare, 'input')} }
  ${method.name}Mail(${parameter}) { ${change(mail, 'result')} }
  ${method.name}Audit(${parameter}) { ${change(audit, 'result')} }`
  }
  return lines(
    app.services,
    (it) => `class ${it.className}Listeners {\n${lines(it.methods, listeners)}\n}`,
  )
}

const changing =
  (subjects: Subjects) =>
  (step: Step, on: keyof Subjects): string =>
    `${subjects[on]} = ${apply(step, subjects[on])}`

/** The guards count themselves, so a side that skips one gives a wrong sum. */
const request = `import 'reflect-metadata'
import { AsyncLocalStorage } from 'node:async_hooks'
import { container } from 'tsyringe'
const app = container.createChildContainer()
const user = { role: 'admin', isActive: true, checks: 0 }`

const guards = (findUser: string): string =>
  lines(
    app.points,
    ({
      name,
    }) => `const ${name}IsActive = (event) => { const it = ${findUser}; it.checks++; return it.isActive }
const ${name}IsAdmin = (event) => { const it = ${findUser}; it.checks++; return it.role === 'admin' }`,
  )

const inRequest = (run: string): string => `const inRequest = (batch) => async (seed) => {
  const scope = app.createChildContainer().registerInstance('user', user)
  user.checks = 0
  const sum = await ${run}(scope, () => batch(seed))
  return sum + user.checks - 2 * work.calls
}`

/** What the sides without Hookline share. They build each listener class once, ahead of the calls. */
const withoutHookline = (classes: string): string => `${request}
const scopes = new AsyncLocalStorage()
${inRequest('scopes.run')}
const refuse = () => { throw new Error('Refused') }
${guards(`scopes.getStore().resolve('user')`)}
${classes}
${lines(app.services, (it) => `const ${it.name}Listeners = app.resolve(${it.className}Listeners)`)}`

const returning = listenerClasses('value', (step) => `return ${apply(step, 'value')}`)

/** Stands in for an around listener where a side has none: a function that gets the rest of the call. */
const wrappers = lines(
  app.points,
  (it) =>
    `const ${it.name}Wrap = async (input, next) => await next(${apply(stepsOf(it).wrap, 'input')})`,
)

/** `inside` gives the statements between the wrapper's `next` and the result. */
function wrapped(
  inside: (method: Method) => string[],
  fields?: (methods: Method[]) => string,
): string {
  const statements = (it: Method): string[] => [
    `return ${it.name}Wrap(input, async (input) => {`,
    ...inside(it),
    '})',
  ]
  // The method hands on its wrapper's promise, and a second one around that would only slow it.
  return `${wrappers}\n${wrappingClasses(app, statements, fields).replaceAll('  async method', '  method')}`
}

const hookline: Side = {
  name: 'hookline',
  title: 'Hookline',
  source: () => `${request}
import { EventDispatcher, Hookable, On } from 'hookline'
import { connect, containerOf, registerListeners, runInScope } from 'hookline/tsyringe'
${inRequest('runInScope')}
${hookableClasses(app)}
const dispatcher = connect(app, new EventDispatcher({ services: [${app.services.map((it) => it.className)}] }))
${instances(app, (type) => `app.registerSingleton(${type}).resolve(${type})`)}
${guards(`containerOf(event).resolve('user')`)}
${listenerClasses('event', changing({ input: 'event.args[0]', result: 'event.result' }))}
${lines(app.services, ({ className, methods }) => {
  const prototype = `${className}Listeners.prototype`
  return `${lines(methods, (it) => {
    const point = `${it.service}.${it.name}`
    return `dispatcher.on('around:${point}', async (event, next) => { event.args[0] = ${apply(stepsOf(it).wrap, 'event.args[0]')}; await next() })
dispatcher.on('before:${point}', ${it.name}IsActive, { guard: true })
dispatcher.on('before:${point}', ${it.name}IsAdmin, { guard: true })
On('before:${point}')(${prototype}, '${it.name}Prepare')
On('after:${point}')(${prototype}, '${it.name}Mail')
On('after:${point}')(${prototype}, '${it.name}Audit')`
  })}
registerListeners(app, ${className}Listeners)`
})}`,
}

const byHand: Side = {
  name: 'hand',
  title: 'By hand',
  source: () => `${withoutHookline(returning)}
${wrapped(({ service, name }) => [
  `if (!${name}IsActive() || !${name}IsAdmin()) refuse()`,
  `const result = await ${name}Body(${service}Listeners.${name}Prepare(input))`,
  `return ${service}Listeners.${name}Audit(${service}Listeners.${name}Mail(result))`,
])}`,
}

const tapable: Side = {
  name: 'tapable',
  title: 'tapable',
  source: () => `import { AsyncSeriesWaterfallHook as Hook } from 'tapable'
${withoutHookline(returning)}
${wrapped(
  ({ name }) => [
    `const result = await ${name}Body(await this.hooks.before_${name}.promise(input))`,
    `return await this.hooks.after_${name}.promise(result)`,
  ],
  (methods) =>
    `  hooks = { ${methods.map(({ name }) => `before_${name}: new Hook(['input']), after_${name}: new Hook(['result'])`)} }`,
)}
${lines(
  app.points,
  ({
    service,
    name,
  }) => `${service}.hooks.before_${name}.tap('IsActive', () => { ${name}IsActive() || refuse() })
${service}.hooks.before_${name}.tap('IsAdmin', () => { ${name}IsAdmin() || refuse() })
${service}.hooks.before_${name}.tap('Prepare', (value) => ${service}Listeners.${name}Prepare(value))
${service}.hooks.after_${name}.tap('Mail', (value) => ${service}Listeners.${name}Mail(value))
${service}.hooks.after_${name}.tap('Audit', (value) => ${service}Listeners.${name}Audit(value))`,
)}`,
}

const hookable: Side = {
  name: 'hookable',
  title: 'hookable',
  source: () => `import { HookableCore } from 'hookable'
const hooks = new HookableCore()
${withoutHookline(listenerClasses('event', changing({ input: 'event.input', result: 'event.result' })))}
${wrapped(({ name }) => [
  'const event = { input, result: 0 }',
  `await hooks.callHook('before:${name}', event)`,
  `event.result = await ${name}Body(event.input)`,
  `await hooks.callHook('after:${name}', event)`,
  'return event.result',
])}
${lines(
  app.points,
  ({ service, name }) => `hooks.hook('before:${name}', () => { ${name}IsActive() || refuse() })
hooks.hook('before:${name}', () => { ${name}IsAdmin() || refuse() })
hooks.hook('before:${name}', (event) => ${service}Listeners.${name}Prepare(event))
hooks.hook('after:${name}', (event) => ${service}Listeners.${name}Mail(event))
hooks.hook('after:${name}', (event) => ${service}Listeners.${name}Audit(event))`,
)}`,
}

const feathers: Side = {
  name: 'feathers',
  title: '@feathersjs/hooks',
  source: () => `import { collect, hooks, middleware } from '@feathersjs/hooks'
${withoutHookline(listenerClasses('context', changing({ input: 'context.arguments[0]', result: 'context.result' })))}
${plainClasses(app)}
${lines(app.services, ({ className, methods }) =>
  lines(methods, (it) => {
    const listener = (step: string): string =>
      `(context) => ${it.service}Listeners.${it.name}${step}(context)`
    return `hooks(${className}, { ${it.name}: middleware([
  async (context, next) => { context.arguments[0] = ${apply(stepsOf(it).wrap, 'context.arguments[0]')}; await next() },
  collect({
    before: [() => { ${it.name}IsActive() || refuse() }, () => { ${it.name}IsAdmin() || refuse() }, ${listener('Prepare')}],
    after: [${listener('Mail')}, ${listener('Audit')}],
  }),
]) })`
  }),
)}
${instances(app)}`,
}

export const sides = [hookline, byHand, tapable, hookable, feathers].map((side): Side => ({
  ...side,
  wrapBatch: 'inRequest',
}))
