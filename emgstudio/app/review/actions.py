"""The actions of Review. Their keys work only while it is in front."""

import dataclasses
from collections.abc import Callable
from functools import partial

from emgstudio.app.common.action import LINE, Action
from emgstudio.app.shell.state.workspace import Workspace
from emgstudio.needle.editing.decomposition import Decomposition


def declare_review(space: Workspace) -> dict[str, list[Action]]:
    review, focus, edit, outputs = space.reviewing, space.focus, space.editing, space.outputs

    def chosen() -> object:
        return focus.selected

    def pointed() -> bool:
        return focus.cursor_s is not None

    def in_exclusion() -> bool:
        stretches = review.current.findings.excluded_s if review.current else ()
        return any(focus.cursor_s is not None and start <= focus.cursor_s <= stop for start, stop in stretches)

    def can_travel(steps: int) -> object:
        return review.is_working or (review.history and review.history.peek(steps))

    def in_turn(step: Callable[[int], None], steps: int) -> Callable[[], None]:
        return partial(review.in_turn, partial(step, steps))

    # fmt: off
    menus = {
        "&Edit": [
            Action("undo", "Undo", "Take back the last edit",
                   partial(edit.travel, -1), partial(can_travel, -1), "Ctrl+Z"),
            Action("redo", "Redo", "Make the undone edit again",
                   partial(edit.travel, 1), partial(can_travel, 1), "Ctrl+Y"),
            LINE,
            Action("accept", "Accept", "Count this unit, and go to the next",
                   partial(edit.judge, Decomposition.accept), chosen, "A"),
            Action("reject", "Reject", "Leave this unit out of the count, and go to the next",
                   partial(edit.judge, Decomposition.reject), chosen, "R"),
            Action("undecide", "Clear verdict", "Leave this unit undecided",
                   partial(edit.judge, Decomposition.clear_verdict), chosen, "U"),
            Action("note", "Write a note", "Type a note on this unit",
                   lambda: focus.change(note_request=object()), chosen, "T"),
            LINE,
            Action("merge", "Merge", "Join the selected units", edit.merge, lambda: focus.selected[1:], "G"),
            Action("split", "Split", "Split off the lassoed firings, or else split this unit automatically",
                   edit.split, chosen, "K"),
            Action("discard", "Discard", "Remove this unit", edit.discard, chosen, "Del"),
            LINE,
            Action("add firing", "Add firing", "Add a firing of this unit at the cursor",
                   edit.add_firing, lambda: chosen() and pointed(), "I"),
            Action("remove firing", "Remove firing", "Remove the firing at the cursor",
                   edit.remove_firing, lambda: focus.firing_of, "Backspace"),
            Action("reassign firing", "Reassign firing", "Give the firing at the cursor to the selected unit",
                   edit.reassign_firing, lambda: focus.firing_of and set(focus.selected) - {focus.firing_of}, "M"),
            Action("new unit", "New unit", "Start a unit from the potential at the cursor",
                   partial(edit.add_firing, to_new_unit=True), pointed, "N"),
            Action("resolve", "Resolve", "Explain the superposition at the cursor anew",
                   edit.resolve, lambda: chosen() and pointed(), "S"),
            LINE,
            Action("exclude", "Exclude stretch", "Exclude the marked stretch as artefact; Shift-drag marks one",
                   edit.exclude, lambda: focus.stretch, "X"),
            Action("include", "Include stretch", "Take back the exclusion at the cursor",
                   edit.include, in_exclusion, "Shift+X"),
            LINE,
            Action("onset earlier", "Onset earlier", "Move the onset marker by 0.25 ms",
                   partial(edit.nudge_markers, -1, 0), chosen, "O"),
            Action("onset later", "Onset later", "Move the onset marker by 0.25 ms",
                   partial(edit.nudge_markers, 1, 0), chosen, "Shift+O"),
            Action("end later", "End later", "Move the end marker by 0.25 ms",
                   partial(edit.nudge_markers, 0, 1), chosen, "E"),
            Action("end earlier", "End earlier", "Move the end marker by 0.25 ms",
                   partial(edit.nudge_markers, 0, -1), chosen, "Shift+E"),
            Action("automatic markers", "Automatic markers", "Let the program place the markers again",
                   partial(edit.set_markers, None), lambda: focus.unit and focus.unit.remarks.markers_ms, "D"),
            LINE,
            Action("refit", "Refit", "Match the units over the whole signal again, with the edits kept",
                   edit.refit, chosen, "F"),
            Action("restore", "Restore automatic result", "Set all edits aside; undo brings them back",
                   edit.restore, lambda: review.current and review.current.findings.edits, "Ctrl+Shift+R"),
        ],
        "&Review": [
            Action("next unit", "Next unit", "Select the next unit", in_turn(focus.step_unit, 1), chosen, "Down"),
            Action("last unit", "Previous unit", "Select the unit before", in_turn(focus.step_unit, -1), chosen, "Up"),
            Action("next look-alike", "Next look-alike", "Preview a merge with the next most similar unit",
                   in_turn(focus.step_look_alike, 1), chosen, "Space"),
            Action("last look-alike", "Previous look-alike", "Preview a merge with the look-alike before",
                   in_turn(focus.step_look_alike, -1), chosen, "Shift+Space"),
            Action("next doubt", "Next doubt", "Jump to this unit's next gap or doubtful firing",
                   in_turn(focus.step_doubt, 1), chosen, "J"),
            Action("last doubt", "Previous doubt", "Jump to the gap or doubtful firing before",
                   in_turn(focus.step_doubt, -1), chosen, "Shift+J"),
            Action("next firing", "Next firing", "Put the cursor on this unit's next firing",
                   in_turn(focus.step_firing, 1), chosen, "."),
            Action("last firing", "Previous firing", "Put the cursor on the firing before",
                   in_turn(focus.step_firing, -1), chosen, ","),
            Action("cursor later", "Cursor later", "Move the cursor by a tenth of a division",
                   in_turn(focus.move_cursor, 1), key="Shift+Right"),
            Action("cursor earlier", "Cursor earlier", "Move the cursor back by a tenth of a division",
                   in_turn(focus.move_cursor, -1), key="Shift+Left"),
            Action("mark edge", "Mark a stretch's edge", "Begin a stretch at the cursor, or end it there",
                   focus.mark_edge, pointed, "B"),
            LINE,
            Action("faster sweep", "Faster sweep", "Fewer milliseconds per division",
                   partial(focus.step_sweep, -1), key="+"),
            Action("slower sweep", "Slower sweep", "More milliseconds per division",
                   partial(focus.step_sweep, 1), key="-"),
            Action("more gain", "More gain", "Fewer microvolts per division",
                   partial(focus.step_gain, -1), key="Ctrl+Up"),
            Action("less gain", "Less gain", "More microvolts per division",
                   partial(focus.step_gain, 1), key="Ctrl+Down"),
            Action("cascade", "Cascade", "Show successive firings in place of the average, or go back",
                   lambda: focus.change(cascade=not focus.cascade), key="C"),
            Action("flip", "Flip polarity", "For a file that stores negative as positive",
                   lambda: focus.change(flipped=not focus.flipped), key="V"),
            LINE,
            Action("listen", "Listen", "Play the recording from the cursor, or stop",
                   partial(outputs.toggle_sound, False), key="P"),
            Action("listen unit", "Listen to unit", "Play this unit alone from the cursor, or stop",
                   partial(outputs.toggle_sound, True), chosen, "Shift+P"),
        ],
    }
    # fmt: on

    def in_review(action: Action) -> Action:
        return dataclasses.replace(
            action, enabled=lambda: space.desk.panel == "review" and review.current and action.enabled()
        )

    return {title: list(map(in_review, actions)) for title, actions in menus.items()}
