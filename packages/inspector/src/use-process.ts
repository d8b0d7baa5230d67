import { useState } from 'preact/hooks'

/** Who is answering the page. Behind a load balancer, that can change with every request. */
export interface Process {
  name?: string | undefined
  /** The one that answered before, until the reader dismisses the news. */
  former?: string | undefined
  hear: (name: string) => void
  dismiss: () => void
}

export function useProcess(): Process {
  const [names, setNames] = useState<Pick<Process, 'name' | 'former'>>({})
  return {
    ...names,
    hear: (name) => setNames((last) => (last.name === name ? last : { name, former: last.name })),
    dismiss: () => setNames(({ name }) => ({ name })),
  }
}
