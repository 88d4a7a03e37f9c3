import threading

from emgstudio import Cancelled, InputError
from emgstudio.app.common.state.jobs import Jobs


def finish(jobs):
    for thread in threading.enumerate():
        if thread.name == "job":
            thread.join()
    jobs.poll()


def test_work_runs_elsewhere_and_its_result_arrives_on_the_polling_thread():
    jobs, threads = Jobs(print, lambda: None), []
    jobs.start("a", "A", lambda _: threading.get_ident(), lambda ident: threads.extend([ident, threading.get_ident()]))
    finish(jobs)
    assert threads[0] != threads[1] == threading.get_ident()


def test_only_the_newest_job_of_a_kind_is_delivered():
    jobs, results = Jobs(print, lambda: None), []
    jobs.start("a", "A", lambda _: "old", results.append)
    jobs.start("a", "A", lambda _: "new", results.append)
    finish(jobs)
    assert results == ["new"]


def test_failures_and_cancelling_are_delivered_in_place_of_a_result():
    def endless(progress):
        while True:
            progress.report(0, "Working")

    def refuse(_):
        raise InputError("No")

    outcomes = []
    jobs = Jobs(outcomes.append, lambda: None)
    jobs.start("a", "A", endless, outcomes.append)
    jobs.cancel_all()
    jobs.start("b", "B", refuse, outcomes.append)
    finish(jobs)
    assert [type(outcome) for outcome in outcomes] == [Cancelled, InputError]
