/** What a trace may still record. */
export class Budget {
  /** Calls, steps and changes. */
  records = 1000
  /** The text of recorded values. */
  characters = 100_000

  /** Takes the room for one record, if there is any. */
  take(): boolean {
    if (this.records === 0) return false
    this.records--
    return true
  }
}
