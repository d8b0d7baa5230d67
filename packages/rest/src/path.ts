import { anyString, check, refuse } from '@hookline/internal'
import { BadRequest } from './errors.ts'

export const segmentsOf = (path: string): string[] => path.split('/').filter(Boolean)

export const isParameter = (segment: string): boolean => segment.startsWith(':')

/** Checks a declared path, and puts it below `parent`. */
export function joinPaths(parent: string, path: string): string {
  check('A path', path, anyString)
  const segments = [...segmentsOf(parent), ...segmentsOf(path)]
  const isSound = (segment: string): boolean =>
    /^(:(?!__proto__$)[a-z_]\w*|(?!\.+$)[^\s:*?#%{}\\]+)$/i.test(segment)
  if (!segments.every(isSound)) {
    refuse(`Write the path "${path}" as plain segments and parameters, such as "/daily/:date".`)
  }
  const joined = `/${segments.join('/')}`
  const parameters = segments.filter(isParameter)
  if (new Set(parameters).size < parameters.length) {
    refuse(`"${joined}" has one parameter twice. Rename one; a resource's item takes ":id".`)
  }
  return joined
}

/** Cuts a request's URL, which is valid already, at a fraction of the cost of `new URL`. */
export function splitUrl(url: string): [path: string, search: string] {
  const fragment = url.indexOf('#')
  const target = url.slice(
    url.indexOf('/', url.indexOf('//') + 2),
    fragment < 0 ? undefined : fragment,
  )
  const mark = target.indexOf('?')
  return mark < 0 ? [target, ''] : [target.slice(0, mark), target.slice(mark + 1)]
}

/**
 * The one spelling of a path, for the router and for hooks alike. Only `%` and `/` stay encoded,
 * so that a parameter keeps its slashes and is decoded once.
 */
export function normalise(path: string): string {
  if (path.length > 1 && path.endsWith('/') && !path.endsWith('//')) path = path.slice(0, -1)
  if (!path.includes('%')) return path
  try {
    return path
      .split('/')
      .map((segment) => decodeURIComponent(segment).replace(/[%/]/g, encodeURIComponent))
      .join('/')
  } catch {
    throw new BadRequest('The path has a broken percent-encoding.')
  }
}
