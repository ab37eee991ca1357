// The teacher's edits, to undo and redo. Each is stored before the server is asked to run it.

const MOST_KEPT = 100;

export class Edits {
  /** @param {string} talkId @param {Setup} first */
  constructor(talkId, first) {
    this.key = `edits of ${talkId}`;
    const own = read(() => sessionStorage, this.key);
    // A new tab starts from the command's talk, and Undo leads to what an earlier tab had drawn.
    const earlier = read(() => localStorage, this.key);
    const past = earlier?.setups.slice(0, earlier.at + 1) ?? [];
    this.setups = own?.setups ?? (same(past.at(-1), first) ? past : [...past, first]);
    this.at = own?.at ?? this.setups.length - 1;
    this.isRestored = !same(this.current, first);
  }

  get current() {
    return this.setups[this.at];
  }

  /** Steps that were undone stay in the list, so that even an edit after Undo loses nothing.
   * @param {Setup} setup */
  add(setup) {
    if (same(setup, this.current)) return;
    const returned = this.can(1) ? [this.current] : [];
    this.setups = [...this.setups, ...returned, setup].slice(-MOST_KEPT);
    this.moveTo(this.setups.length - 1);
  }

  /** Take out a setup that the server has refused. @param {Setup} setup @param {Setup} shown */
  drop(setup, shown) {
    const others = this.setups.filter((other) => other !== setup);
    this.setups = others.length ? others : [shown];
    this.moveTo(Math.max(0, this.at - 1));
  }

  /** @param {1 | -1} direction */
  can(direction) {
    return this.at + direction in this.setups;
  }

  /** @param {number} at */
  moveTo(at) {
    this.at = at;
    for (const storage of [() => sessionStorage, () => localStorage]) {
      try {
        storage().setItem(this.key, JSON.stringify({ setups: this.setups, at }));
      } catch {
        // Storage is full or forbidden. Undo still works until the page is closed.
      }
    }
  }
}

/** @param {() => Storage} storage @param {string} key @returns {{setups: Setup[], at: number} | null} */
function read(storage, key) {
  try {
    return JSON.parse(storage().getItem(key) ?? "null");
  } catch {
    return null;
  }
}

/** @param {Setup | undefined} a @param {Setup} b */
function same(a, b) {
  return JSON.stringify(a) === JSON.stringify(b);
}
