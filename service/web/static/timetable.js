// The plan as a week: a column for each day, and a row for each hour in which something starts.

import { pairChip } from "./chips.js";
import { fill, html, labelled, select, styled } from "./dom.js";
import { usedPairsOf } from "./graph.js";
import { capitalised, grouped } from "./phrases.js";
import { intervalsOf } from "./times.js";

const MOST_MEETINGS = 600;
const MOST_NAMES = 12; // in one meeting

export function hasTimes(graph) {
  return graph.members.some(({ fields }) => fields.times?.length > 0);
}

export function timetableView(graph, inspector) {
  const { left, right } = graph.words;
  const meetings = graph
    .membersOf(right)
    .flatMap((task) => intervalsOf(task.fields.times).map((interval) => ({ task, ...interval })))
    .sort((first, second) => first.start - second.start || first.end - second.end);
  const weeks = [...new Set(meetings.map(({ week }) => week))];
  const workers = graph.membersOf(left);
  const chosen = { week: weeks[0], worker: undefined };
  const content = html("div");

  function show(change) {
    const { week, worker } = Object.assign(chosen, change);
    const shown = meetings.filter((each) => each.week === week && (!worker || worker.pairs.get(each.task)?.uses > 0));
    const note = (text) => html("p", { class: "note" }, text);
    fill(
      content,
      shown.length > 0 ? weekView(shown.slice(0, MOST_MEETINGS), meetingView) : note("Nothing in this week."),
      shown.length > MOST_MEETINGS &&
        note(`The first ${MOST_MEETINGS} of ${grouped(shown.length)}. Pick a ${left.one}.`),
    );
  }

  /** Neighbours that share a time say it once. */
  function meetingView({ task, text }, at, meetings) {
    const pairs = usedPairsOf(task).filter((pair) => !chosen.worker || pair.left === chosen.worker);
    const open = (words) => html("button", { class: "more", click: () => inspector.showMember(task) }, words);
    return html(
      "div",
      { class: pairs.length > 0 ? "meeting" : "meeting vacant" },
      text !== meetings[at - 1]?.text && html("span", { class: "note" }, text),
      html("strong", {}, task.id),
      html(
        "div",
        { class: "chips" },
        pairs.slice(0, MOST_NAMES).map((pair) => pairChip(graph, pair, pair.left, inspector)),
        pairs.length > MOST_NAMES && open(`${grouped(pairs.length - MOST_NAMES)} more`),
        pairs.length === 0 && open("Nobody. Why?"),
      ),
    );
  }

  show({});
  const people = [["", "Everyone"], ...workers.map(({ id }, at) => [String(at), id])];
  const filters = [
    labelled(
      capitalised(left.one),
      select(people, "", (at) => show({ worker: workers[at] })),
    ),
    weeks.length > 1 &&
      labelled(
        "Week",
        select(
          weeks.map((week) => [week, week]),
          weeks[0],
          (week) => show({ week }),
        ),
      ),
  ];
  return [html("div", { class: "fields-row" }, filters), content];
}

function weekView(meetings, meetingView) {
  const distinct = (key) =>
    [...new Set(meetings.map((meeting) => meeting[key]))].sort((first, second) => first - second);
  const [days, hours] = [distinct("day"), distinct("hour")];

  function dayView(day) {
    const own = meetings.filter((meeting) => meeting.day === day);
    const cells = hours.map((hour) => html("div", {}, own.filter((meeting) => meeting.hour === hour).map(meetingView)));
    return html(
      "div",
      { class: "day", role: "group", "aria-label": own[0].dayName },
      html("h3", {}, own[0].dayName),
      cells,
    );
  }

  return styled(html("div", { class: "week" }, days.map(dayView)), {
    "--days": days.length,
    "--rows": hours.length + 1,
  });
}
