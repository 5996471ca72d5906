"""The reference engine."""

import asyncio
import atexit
import base64
import contextlib
import io
import json
import threading
from collections.abc import Coroutine, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from PIL import Image as Pillow

from vid2prog.deadline import Deadline
from vid2prog.errors import EngineError
from vid2prog.program.model import Project
from vid2prog.program.writer import dumps
from vid2prog.reference.install import BROWSER_FLAGS, browser_path, bundles, what_is_missing
from vid2prog.reference.viewing import MOST_WORK, Viewing, job_for
from vid2prog.render.images import Image
from vid2prog.runtime.trace import Trace, frame_from_json
from vid2prog.runtime.world import World

T = TypeVar("T")

_SECONDS_A_CALL = 120
_FRAMES_A_CALL = {True: 16, False: 300}
# Scratch leaks a little with each project.
_RUNS_A_PAGE = 150


class ScratchEngine:
    """One browser, with its network closed, which runs one project at a time.

    Playwright has a thread of its own, so that a hung page can be timed out and the caller's event loop is left alone.
    """

    def __init__(self, build: Sequence[Path] = (), fittings: Sequence[Path] = ()) -> None:
        """`build` is the bundles of another build of Scratch, and `fittings` are scripts that run after the driver."""
        self._build, self._fittings = build, fittings
        if problem := what_is_missing():
            raise EngineError(problem)
        # The time that scratch-vm spent stepping in the last run.
        self.milliseconds = 0.0
        self.deadline = Deadline()
        self._playwright: Any = None
        self._browser: Any = None
        self._page: Any = None
        self._runs = 0
        self._loop = asyncio.new_event_loop()
        threading.Thread(target=self._loop.run_forever, daemon=True).start()
        atexit.register(self.close)

    def trace(self, project: Project, world: World, frames: int) -> Trace:
        """Poses, bubbles and variable monitors. The other parts of a frame stay empty."""
        return Trace(tuple(map(frame_from_json, self._frames(project, world, frames, pictures=False))))

    def pictures(self, project: Project, world: World, frames: int) -> Iterator[Image]:
        """Use them up before the next run starts."""
        for encoded in self._frames(project, world, frames, pictures=True):
            yield np.array(Pillow.open(io.BytesIO(base64.b64decode(encoded))).convert("RGB"))

    def opens(self, file: bytes) -> bool:
        """Whether Scratch loads these bytes as a project."""
        self._call(self._prepare_page())
        return bool(self._call(self._page.evaluate("opens", base64.b64encode(file).decode())))

    def watch(
        self,
        file: bytes,
        world: World,
        frames: int,
        *,
        traced: bool = False,
        most_work: int = MOST_WORK,
        pictured: bool = False,
    ) -> Viewing:
        """As a `Viewer`. With `pictured`, it also gives the last frame's canvas."""
        job = job_for(file, world, most_work) | {"frames": frames, "traced": traced, "pictured": pictured}
        self._call(self._prepare_page())
        return Viewing.from_answer(
            self._call(self._page.evaluate("job => watchFile(JSON.parse(job))", json.dumps(job)))
        )

    def record_live(self, project: Project, seconds: float, idle: float) -> bytes:
        """A WebM by the browser's own recorder, under the wall clock. The flag is clicked after `idle` seconds."""
        job = {"project": base64.b64encode(dumps(project)).decode(), "seconds": seconds, "idle": idle}
        self._call(self._prepare_page())
        return base64.b64decode(self._call(self._page.evaluate("job => recordLive(job)", job)))

    def close(self) -> None:
        with contextlib.suppress(EngineError):
            self._call(self._stop())

    def _frames(self, project: Project, world: World, frames: int, pictures: bool) -> Iterator[Any]:
        self._call(self._open(json.dumps(job_for(dumps(project), world))))
        run, chunk = self._runs, _FRAMES_A_CALL[pictures]
        for done in range(0, frames + 1, chunk):
            if run != self._runs:
                raise EngineError("the reference engine has started another run since this one")
            script = f"session.advance({min(chunk, frames + 1 - done)}, {json.dumps(pictures)})"
            answer = json.loads(self._call(self._page.evaluate(script)))
            self.milliseconds = answer["milliseconds"]
            yield from answer["frames"]

    def _call(self, work: Coroutine[Any, Any, T]) -> T:
        from playwright.async_api import Error

        seconds = max(0.0, min(_SECONDS_A_CALL, self.deadline.left()))
        try:
            return asyncio.run_coroutine_threadsafe(asyncio.wait_for(work, seconds), self._loop).result()
        except (Error, TimeoutError) as error:
            self._runs += -self._runs % _RUNS_A_PAGE
            cause = str(error).partition("\n")[0].removeprefix("Page.evaluate: ")[:300]
            raise EngineError(f"Scratch could not run it: {cause or f'no answer in {seconds:.0f} s'}") from error

    async def _prepare_page(self) -> None:
        if self._runs % _RUNS_A_PAGE == 0:
            await self._new_page()
        self._runs += 1

    async def _open(self, job: str) -> None:
        await self._prepare_page()
        await self._page.evaluate("job => openSession(JSON.parse(job)).catch(e => { throw new Error(e); })", job)

    async def _new_page(self) -> None:
        from playwright.async_api import async_playwright

        self._playwright = self._playwright or await async_playwright().start()
        if self._browser is None or not self._browser.is_connected():
            self._browser = await self._playwright.chromium.launch(executable_path=browser_path(), args=BROWSER_FLAGS)
        elif self._page:
            await self._page.context.close()
        self._page = await self._browser.new_page(timezone_id="UTC", offline=True, service_workers="block")
        await self._page.context.route("**/*", _serve_blank_page)
        await self._page.goto("http://localhost/")
        driver = map(Path(__file__).with_name, ("driver.js", "viewer.js", "live.js"))
        for script in (*(self._build or bundles()), *driver, *self._fittings):
            await self._page.add_script_tag(path=script)

    async def _stop(self) -> None:
        if self._playwright:
            if self._browser:
                await self._browser.close()
            await self._playwright.stop()
        self._playwright = self._browser = self._page = None
        self._runs = 0


class HurriedEngine:
    """The engine, for a caller whose traces must be ready by a deadline."""

    def __init__(self, engine: ScratchEngine, deadline: Deadline) -> None:
        self._engine, self._deadline = engine, deadline

    def trace(self, project: Project, world: World, frames: int) -> Trace:
        self._engine.deadline = self._deadline
        try:
            return self._engine.trace(project, world, frames)
        finally:
            self._engine.deadline = Deadline()


async def _serve_blank_page(route: Any) -> None:
    if route.request.is_navigation_request():
        await route.fulfill(content_type="text/html", body="<!doctype html><body>")
    else:
        await route.abort()
