import type { AnyFunction } from '@hookline/internal'

interface MetadataApi {
  getOwnMetadataKeys?(target: object): unknown[]
  getOwnMetadata(key: unknown, target: object): unknown
  defineMetadata(key: unknown, value: unknown, target: object): void
}

/** Gives `hooked` all that frameworks read from a method: name, length, kind and metadata. */
export function copyFunctionMetadata(hooked: AnyFunction, body: AnyFunction): AnyFunction {
  for (const key of Reflect.ownKeys(body)) {
    Reflect.defineProperty(hooked, key, Reflect.getOwnPropertyDescriptor(body, key) ?? {})
  }
  const metadata = Reflect as unknown as MetadataApi
  for (const key of metadata.getOwnMetadataKeys?.(body) ?? []) {
    metadata.defineMetadata(key, metadata.getOwnMetadata(key, body), hooked)
  }
  Reflect.setPrototypeOf(hooked, Reflect.getPrototypeOf(body))
  return hooked
}
