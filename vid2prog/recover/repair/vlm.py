"""A vision-language model as a generator, through the `openai` client and any compatible endpoint."""

import base64
import io
import json
import os
from collections.abc import Sequence
from typing import Any

from PIL import Image as Pillow

from vid2prog.errors import UnusableInputError, Vid2ProgError
from vid2prog.recover.repair.protocol import Evidence, Feedback, Proposal
from vid2prog.recover.repair.specification import DESCRIPTION

KEY_VARIABLE = "VID2PROG_API_KEY"
_TASK = f"""\
You recover the rule behind a recording of a Scratch project that runs at 30 frames a second. Each picture is the whole
stage, 480 by 360 pixels, with x 0, y 0 in its middle. Answer with one JSON object of this form:
{DESCRIPTION}"""


class ModelError(Vid2ProgError):
    """The endpoint gave no usable answer."""


class LanguageModel:
    """Sends the perceived tracks as text, or with `send_frames` pictures of the recording instead.

    The key comes from VID2PROG_API_KEY, so that a key for one service is never sent to another by default. The client
    retries rate limits, time-outs and server errors `retries` times, and waits as the endpoint asks.
    """

    def __init__(
        self, endpoint: str, model: str, *, send_frames: bool = False, seconds: float = 120, retries: int = 3
    ) -> None:
        try:
            import openai
        except ImportError as error:
            raise UnusableInputError("a language model needs the 'vlm' extra: pip install openai") from error
        if not endpoint.startswith(("http://", "https://")):
            raise UnusableInputError("the endpoint should be a URL that begins with https:// or http://")
        key = os.environ.get(KEY_VARIABLE, "").strip() or "none"
        if not (key.isascii() and key.isprintable()):
            raise UnusableInputError(f"{KEY_VARIABLE} holds characters that no key has")
        self._client = openai.OpenAI(base_url=endpoint, api_key=key, timeout=seconds, max_retries=retries)
        self._model = model
        self._send_frames = send_frames

    def __call__(self, evidence: Evidence, history: Sequence[tuple[Proposal, Feedback]]) -> Proposal:
        messages: list[Any] = [{"role": "system", "content": _TASK}, {"role": "user", "content": self._show(evidence)}]
        for proposal, feedback in history:
            messages.append({"role": "assistant", "content": str(proposal) or "(nothing)"})
            messages.append({"role": "user", "content": f"That is not right: {feedback.message}. Answer again."})
        return self._ask(messages)

    def _show(self, evidence: Evidence) -> list[dict[str, Any]]:
        def text(words: str) -> dict[str, Any]:
            return {"type": "text", "text": words}

        parts = [text(f"The last frame is {evidence.last_frame}. Sprites and costumes: {json.dumps(evidence.cast)}")]
        if not self._send_frames:
            return [*parts, text(f"Each sprite's pose by frame, null where hidden: {json.dumps(evidence.tracks())}")]
        for frame, picture in evidence.pictures().items():
            png = io.BytesIO()
            Pillow.fromarray(picture).save(png, "PNG")
            url = f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
            parts += [text(f"Frame {frame}:"), {"type": "image_url", "image_url": {"url": url}}]
        return parts

    def _ask(self, messages: list[Any]) -> str | None:
        """None for a refusal. An error's own text can quote the key, so only its kind is passed on."""
        import openai

        try:
            choice = self._client.chat.completions.create(model=self._model, messages=messages, temperature=0).choices[
                0
            ]
            refused = choice.message.refusal or choice.finish_reason == "content_filter"
            return None if refused else str(choice.message.content or "")
        except openai.APITimeoutError:
            trouble = "did not answer in time"
        except openai.APIConnectionError:
            trouble = "cannot be reached"
        except openai.APIStatusError as error:
            hints = {401: f"; check {KEY_VARIABLE}", 404: "; check the URL and the model", 429: ", a rate limit"}
            trouble = f"answered with status {error.status_code}{hints.get(error.status_code, '')}"
        except (openai.APIError, AttributeError, IndexError, TypeError, ValueError):
            trouble = "answered with something other than a chat completion"
        raise ModelError(f"the endpoint at {self._client.base_url.host} {trouble}")
