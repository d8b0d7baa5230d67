import type { Registration } from './registration.ts'

/** One run of a group's function. */
interface Group {
  readonly name: string
  readonly members: Registration[]
  /** Puts back the groups that it, and the groups inside it, have replaced. */
  readonly undo: (() => void)[]
}

/** Named sets of listeners, each of which is replaced when its function runs again. */
export class Groups {
  readonly #byName = new Map<string, Group>()
  /** The groups whose functions are running, outermost first. */
  readonly #open: Group[] = []

  /** Adds a registration to all open groups, and gives the name of the innermost. */
  join(registration: Registration): string | undefined {
    for (const { members } of this.#open) members.push(registration)
    return this.#open.at(-1)?.name
  }

  /** Runs `fill` in place of the earlier group of that name, or on a throw changes nothing. */
  replace(name: string, fill: () => void): Registration[] {
    const earlier = this.#byName.get(name)
    // The earlier group goes first, or whatever adds a listener only once would now add nothing.
    const undo = earlier?.members.map((it) => it.suspend()) ?? []
    undo.push(() => (earlier ? this.#byName.set(name, earlier) : this.#byName.delete(name)))
    const group: Group = { name, members: [], undo }
    this.#byName.set(name, group)
    this.#open.push(group)
    try {
      fill()
    } catch (error) {
      for (const step of undo.reverse()) step()
      for (const member of group.members) member.remove()
      throw error
    } finally {
      this.#open.pop()
    }
    const steps = undo.splice(0)
    this.#open.at(-1)?.undo.push(...steps)
    return group.members
  }
}
