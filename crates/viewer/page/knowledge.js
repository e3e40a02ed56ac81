// What people learnt and when, unpacked from what src/replay/lessons.rs wrote.

/** @import { Unpacker } from "./unpacker.js" */

/** @typedef {{time: number | undefined, fact: string, source: string}} Lesson What was always known has no time. */

export class Knowledge {
  /** @param {Unpacker} data */
  constructor(data) {
    const texts = data.list(() => data.text());
    const lesson = () => {
      const time = data.whole();
      return { time: time ? (time - 1) / 100 : undefined, fact: texts[data.whole()], source: texts[data.whole()] };
    };
    /** @type {(Lesson[] | string)[]} By person, unless everybody knows everything. */
    this.people = data.list(() => ["Every exit.", "Left out of this replay."][data.whole()] ?? data.list(lesson));
  }

  /** Somebody's lessons so far, or a sentence in their place. @param {number} person @param {number} time */
  at(person, time) {
    const own = this.people[person];
    if (!Array.isArray(own)) return own;
    // Times are rounded to hundredths.
    const learnt = own.filter((lesson) => lesson.time === undefined || lesson.time <= time + 0.005);
    return learnt.length ? learnt : "No exit yet.";
  }
}
