// The three kinds of time as intervals, each with its place in a timetable.
//
// An interval has a `start` and an `end` to compare, a `text`, and a `week` (a heading, or ""), a `day` (a number to
// sort by), a `dayName` and an `hour`.

const DAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
const MINUTES_A_DAY = 24 * 60;
const MINUTES_A_WEEK = 7 * MINUTES_A_DAY;
const MS_A_DAY = MINUTES_A_DAY * 60_000;
const HAS_OFFSET = /[T ].*(Z|[+-]\d\d(:?\d\d)?)$/i;

export function intervalsOf(times) {
  return (times ?? []).flatMap((time) => {
    if (time.days) return [time.days].flat().map((day) => weekly(day, time));
    return Number.isNaN(Number(time.start)) ? dated(time) : numeric(time);
  });
}

/** Sunday night runs into Monday. */
export function overlap(first, second) {
  const shifts = first.isWeekly ? [0, MINUTES_A_WEEK, -MINUTES_A_WEEK] : [0];
  return shifts.some((shift) => first.start + shift < second.end && second.start < first.end + shift);
}

function weekly(name, time) {
  const day = DAYS.findIndex((full) => full.toLowerCase().startsWith(name.trim().slice(0, 2).toLowerCase()));
  const [from, to] = [time.start, time.end].map(minutesOf);
  const start = day * MINUTES_A_DAY + from;
  const end = start + to - from + (to > from ? 0 : MINUTES_A_DAY);
  const place = { week: "", day, dayName: DAYS[day] ?? name, hour: Math.floor(from / 60) };
  return { start, end, isWeekly: true, text: `${time.start}–${time.end}`, ...place };
}

/** Shown by the clock in which it was written, whatever the browser's zone. */
function dated(time) {
  const [start, end] = [time.start, time.end].map((text) => Date.parse(inUtcUnlessStated(text)));
  const clock = (text) => text.slice(11, 16) || "00:00";
  const date = new Date(time.start.slice(0, 10));
  const monday = new Date(date - ((date.getUTCDay() + 6) % 7) * MS_A_DAY);
  const spelt = (moment, parts) =>
    moment.toLocaleDateString("en-GB", { timeZone: "UTC", day: "numeric", month: "short", ...parts });
  const lastDay = end - start > MS_A_DAY ? `${spelt(new Date(time.end.slice(0, 10)))} ` : "";
  return {
    start,
    end,
    text: `${clock(time.start)}–${lastDay}${clock(time.end)}`,
    week: `Week of ${spelt(monday, { year: "numeric" })}`,
    day: date.getTime(),
    dayName: spelt(date, { weekday: "short" }),
    hour: Number(clock(time.start).slice(0, 2)),
  };
}

function numeric(time) {
  const [start, end] = [time.start, time.end].map(Number);
  return { start, end, text: `${time.start} to ${time.end}`, week: "", day: 0, dayName: "In order of time", hour: 0 };
}

function inUtcUnlessStated(text) {
  return HAS_OFFSET.test(text) || text.length <= "yyyy-mm-dd".length ? text : `${text}Z`;
}

function minutesOf(clock) {
  const [hours, minutes = 0] = clock.split(":").map(Number);
  return 60 * hours + minutes;
}
