import { useEffect, useState } from 'preact/hooks'

/** What the page shows, kept in the fragment as `#/view/item?q=search` so that it can be shared. */
export interface Address {
  view: string
  item: string
  search: string
  /** Which list of calls. */
  list?: string | undefined
  /** A table's column, after a `-` if the order is descending. */
  sort?: string | undefined
}

/** `encodeURIComponent`, which does not throw on half of a surrogate pair. */
export function encode(text: string): string {
  return encodeURIComponent(text.replace(/\p{Surrogate}/gu, '\ufffd'))
}

export function hrefOf({ view = '', item, search, list, sort }: Partial<Address>): string {
  const query = Object.entries({ list, sort, q: search })
    .flatMap(([key, value]) => (value ? `${key}=${encode(value)}` : []))
    .join('&')
  return `#/${view}${item ? `/${encode(item)}` : ''}${query && `?${query}`}`
}

/** Changes the address without a step in the history, as typing and arrow keys should. */
export function replaceAddress(address: Address): void {
  location.replace(hrefOf(address))
}

export function useAddress(): Address {
  const [hash, setHash] = useState(location.hash)
  useEffect(() => {
    const read = (): void => setHash(location.hash)
    read()
    addEventListener('hashchange', read)
    return () => removeEventListener('hashchange', read)
  }, [])
  return parseAddress(hash)
}

export function parseAddress(hash: string): Address {
  const [, view = '', item = '', query] = /^#\/([^/?]*)\/?([^?]*)(.*)/.exec(hash) ?? []
  const { q: search = '', list, sort } = Object.fromEntries(new URLSearchParams(query))
  return { view, item: decode(item), search, list, sort }
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}
