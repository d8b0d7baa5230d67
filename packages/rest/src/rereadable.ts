const readers = ['arrayBuffer', 'blob', 'bytes', 'clone', 'formData', 'json', 'text'] as const

/**
 * Lets a request's body be read any number of times. The request stays the same object, because
 * servers hang their own members on it, and look connections up by it.
 */
export function makeRereadable(request: Request, bytes: Uint8Array<ArrayBuffer>): void {
  const body = bytes.length > 0 ? bytes : null
  const { url, method, headers } = request
  const fresh = (): Request => new Request(url, { method, headers, body, signal: request.signal })
  const define = (key: string, descriptor: PropertyDescriptor): void =>
    void Reflect.defineProperty(request, key, { configurable: true, ...descriptor })

  for (const key of readers) define(key, { writable: true, value: () => fresh()[key]() })
  define('body', { get: () => fresh().body })
  define('bodyUsed', { value: false })
}
