import { callerOf } from '@hookline/core'
import { aFunction, anyString, check, checkOptions, oneOf, refuse } from '@hookline/internal'
import type { Directory } from './directory.ts'
import { draftEndpoint, type Operation } from './endpoint.ts'
import { joinPaths, segmentsOf } from './path.ts'
import { operationsOf } from './resource.ts'
import { addHooks, allUnder, createScope, verbs } from './hook-scope.ts'
import { aDottedName, aRecord } from './rules.ts'
import type { Verb } from './types/context.ts'
import type { Resource, ResourceOptions } from './types/resource.ts'
import type { Branch, Endpoint, EndpointOptions, Handlers } from './types/routes.ts'
import type { Service, ServiceOptions } from './types/routes.ts'

const serviceRules = { path: anyString, hooks: aRecord }
const handlerRules = Object.fromEntries(verbs.map((verb) => [verb.toLowerCase(), aFunction]))

/** A stray key in a literal is a misspelt verb, but an instance of a class may hold its own state. */
function checkHandlers(path: string, handlers: Handlers): void {
  const owner = `the handlers of "${path}"`
  check(`The handlers of "${path}"`, handlers, aRecord)
  const isLiteral = !Object.getPrototypeOf(Object.getPrototypeOf(handlers) ?? Object.prototype)
  const keys = Object.keys(isLiteral ? handlers : handlerRules)
  checkOptions(
    owner,
    Object.fromEntries(keys.map((it) => [it, Reflect.get(handlers, it)])),
    handlerRules,
  )
}

/** The methods of the API, or of `owner`. Their hook points' names start with `prefix`. */
export function createBranch(directory: Directory, prefix: string, owner?: Service): Branch {
  const below = (path: string): string =>
    joinPaths(owner?.path ?? directory.settings.basePath, path)

  function draftService(name: string, path = `/${name}`): Service {
    check('The name of a service', name, aDottedName)
    if (name.includes('.')) refuse(`Nest services to get "${name}", or put the dot in its "path".`)
    const parents = Object.freeze(owner ? [owner, ...owner.parents] : [])
    const child = { name, path: below(path), parents } as Service
    directory.checkService(`${prefix}.${name}`, child.path)
    return Object.assign(child, createBranch(directory, `${prefix}.${name}`, child))
  }

  function service(name: string, options: ServiceOptions = {}): Service {
    checkOptions(`the service "${name}"`, options, serviceRules)
    const child = draftService(name, options.path)
    addHooks(child, options.hooks, callerOf(service))
    directory.addService(`${prefix}.${name}`, child)
    return child
  }

  function resource(
    name: string,
    target: Resource<unknown>,
    options: ResourceOptions<string | number> = {},
  ): Service {
    checkOptions(`the resource "${name}"`, options, { ...serviceRules, parseId: aFunction })
    const source = callerOf(resource)
    const child = draftService(name, options.path)
    const { list, item } = operationsOf(name, target)
    const shared = { name: `${prefix}.${name}`, service: child, source }
    // Both exist even without a method, so that one that the resource lacks is a 405.
    const drafts = [
      { path: child.path, operations: list, resource: {} },
      {
        path: joinPaths(child.path, '/:id'),
        operations: item,
        resource: { parseId: options.parseId },
      },
    ].map((it) => draftEndpoint(directory, { ...shared, ...it }))

    addHooks(child, options.hooks, source)
    directory.addService(shared.name, child)
    for (const { open } of drafts) open()
    return child
  }

  function endpoint(path: string, handlers: Handlers, options: EndpointOptions = {}): Endpoint {
    const whole = below(path)
    checkHandlers(whole, handlers)
    checkOptions(`the endpoint "${whole}"`, options, {
      name: aDottedName,
      body: oneOf(['raw']),
      hooks: aRecord,
    })
    const operations = verbs.flatMap((verb): Operation[] => {
      const handler = handlers[verb.toLowerCase() as Lowercase<Verb>]
      return handler ? [{ verb, handler: handler.bind(handlers) }] : []
    })
    if (operations.length === 0) refuse(`Give "${whole}" a handler, such as "get".`)

    const words = options.name ? [options.name] : segmentsOf(path.replaceAll(':', '$'))
    const name = [prefix, ...words].join('.')
    const source = callerOf(endpoint)
    const draft = draftEndpoint(directory, {
      name,
      path: whole,
      service: owner,
      operations,
      source,
      isRaw: options.body === 'raw',
    })
    addHooks(draft.endpoint, options.hooks, source)
    draft.open()
    return draft.endpoint
  }

  const scope = createScope(directory, allUnder(prefix))
  return { ...scope, service, resource, endpoint }
}
