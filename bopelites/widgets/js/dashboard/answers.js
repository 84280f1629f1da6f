// The slow answers, which Python works out when they are wanted and which may then grow stale.

import { counted } from "./words.js";

/** The answer to a question, or undefined if there is none to draw. */
export function usableAnswer({ answers }, question) {
  const answer = answers[question];
  return answer?.message ? undefined : answer;
}

export function isStale({ study, answers }, question) {
  return question in answers && answers[question].version !== study.version;
}

/** Says so if an answer is awaited, impossible or out of date. */
export function noteOnAnswer(view, state, question) {
  const answer = state.answers[question];
  if (!answer) {
    view.lead("Python is working this out. It may have to wait for a running cell.", "notice");
    return;
  }
  if (answer.message) view.lead(answer.message, "notice");
  if (isStale(state, question)) {
    const then = counted(answer.count, "evaluation");
    view.lead(`Out of date: this was worked out at ${then}, and the study has moved on.`, "notice");
  }
}
