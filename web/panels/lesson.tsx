import { lessons, workOfLesson } from "../content/tour.ts";
import { change, open } from "../state/navigation.ts";
import { work } from "../state/work.ts";
import { Scrollable } from "../ui/scrollable.tsx";

export function Lesson() {
  const { lesson: title, ...withoutLesson } = work.value.view;
  const index = lessons.findIndex((lesson) => lesson.title === title);
  const lesson = lessons[index];
  if (!lesson) return null;
  const last = index === lessons.length - 1;
  const leave = () => change({ view: withoutLesson });
  return (
    <section class="pane brief" aria-label="Tour" data-testid="lesson">
      <div class="bar">
        <h2 aria-live="polite">
          <span class="tag">
            {index + 1} of {lessons.length}
          </span>{" "}
          {lesson.title}
        </h2>
        <button type="button" class="quiet" onClick={leave}>
          Leave the tour
        </button>
      </div>
      <Scrollable key={index} prose dangerouslySetInnerHTML={{ __html: lesson.html }} />
      <div class="row foot">
        <button type="button" disabled={index === 0} onClick={() => open(workOfLesson(index - 1))}>
          Previous
        </button>
        <button
          type="button"
          class="primary"
          onClick={() => (last ? leave() : open(workOfLesson(index + 1)))}
        >
          {last ? "Finish" : `Next: ${lessons[index + 1]?.title}`}
        </button>
      </div>
    </section>
  );
}
