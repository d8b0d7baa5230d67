/** The application of the call cells, written with each of Hookline's other features. */
import { apply, lines, times, type Application, type Method } from '../calls/application.ts'
import {
  change,
  eachListener,
  hookableClasses,
  instances,
  listeners,
  plainClasses,
  subjects,
} from '../calls/hookline.ts'
import type { Side } from '../calls/program.ts'

function ours(source: Side['source']): Side {
  return { name: 'hookline', title: 'Hookline', source }
}

function ownDispatcher(app: Application): string {
  return `import { EventDispatcher, Hookable } from 'hookline'
${hookableClasses(app)}
const dispatcher = new EventDispatcher({ services: [${app.services.map((it) => it.className)}] })`
}

function defaultDispatcher(app: Application): string {
  return `import { dispatcher, Hookable } from 'hookline'\n${hookableClasses(app)}\n${instances(app)}`
}

export const attached = ours(
  (app) => `${ownDispatcher(app)}
${instances(app, (type) => `dispatcher.attach(new ${type}())`)}
${listeners(app)}`,
)

/** Each service has as many listener classes as a method has listeners in one phase. */
function listenerClass(app: Application, name: string, all: Method[], slot: number): string {
  const only = <Item>(items: Item[]): Item[] => items.slice(slot, slot + 1)
  const methods = all.map((it) => ({ ...it, before: only(it.before), after: only(it.after) }))
  return `class ${name} {
${eachListener(methods, (_, phase, step) => `  ${app.asyncListener}on${step.id}(event) { ${change(phase, step)} }`)}
}
${eachListener(methods, (it, phase, step) => `On('${phase}:${it.service}.${it.name}')(${name}.prototype, 'on${step.id}')`)}
registerListeners(app, ${name})`
}

export const container = ours(
  (app) => `import 'reflect-metadata'
import { On } from 'hookline'
import { connect, registerListeners } from 'hookline/tsyringe'
import { container } from 'tsyringe'
${ownDispatcher(app)}
const app = container.createChildContainer()
connect(app, dispatcher)
${instances(app, (type) => `app.registerSingleton(${type}).resolve(${type})`)}
${lines(app.services, ({ className, methods }) =>
  times(app.listeners, (slot) =>
    listenerClass(app, `${className}Listeners${slot}`, methods, slot),
  ).join('\n'),
)}`,
)

/** For an application whose services share their listeners. */
export const wildcard = ours(
  (app) => `${defaultDispatcher(app)}
${eachListener(
  app.services.flatMap(({ methods }) => methods.slice(0, 1)),
  ({ service }, phase, step) =>
    `dispatcher.on('${phase}:${service}.*', (event) => { ${change(phase, step)} })`,
)}`,
)

/** For an application whose listeners change odd numbers only. */
export const when = ours(
  (app) => `${defaultDispatcher(app)}
${eachListener(
  app.points,
  ({ service, name }, phase, { id }) =>
    `dispatcher.on('${phase}:${service}.${name}', (event) => { ${change(phase, { id })} }, { when: (event) => (${subjects[phase]} & 1) === 1 })`,
)}`,
)

/** One around listener does the work of all a method's before and after listeners. */
export const around = ours(
  (app) => `${defaultDispatcher(app)}
${lines(
  app.points,
  (it) => `dispatcher.on('around:${it.service}.${it.name}', ${app.async}(event, next) => {
${lines(it.before, (step) => `  ${change('before', step)}`)}
  ${app.await}next()
${lines(it.after, (step) => `  ${change('after', step)}`)}
})`,
)}`,
)

/** The peer that is made for around listeners. */
export const middleware: Side = {
  name: 'feathers',
  title: '@feathersjs/hooks',
  supports: ({ mode }) => mode !== 'sync',
  source: (app) => `import { hooks, middleware } from '@feathersjs/hooks'
${plainClasses(app)}
${lines(app.services, ({ className, methods }) =>
  lines(
    methods,
    (it) => `hooks(${className}, { ${it.name}: middleware([async (context, next) => {
${lines(it.before, (step) => `  context.arguments[0] = ${apply(step, 'context.arguments[0]')}`)}
  await next()
${lines(it.after, (step) => `  context.result = ${apply(step, 'context.result')}`)}
}]) })`,
  ),
)}
${instances(app)}`,
}
