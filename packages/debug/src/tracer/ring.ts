/** The last items that were added. */
export class Ring<Item> {
  readonly #limit: number
  readonly #items: Item[] = []
  #next = 0

  constructor(limit: number) {
    this.#limit = limit
  }

  add(item: Item): void {
    this.#items[this.#next] = item
    if (++this.#next === this.#limit) this.#next = 0
  }

  /** Oldest first. */
  items(): Item[] {
    return [...this.#items.slice(this.#next), ...this.#items.slice(0, this.#next)]
  }
}
