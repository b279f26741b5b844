"""Puts the language model's prior and suggestions into a trial's offer."""

from dataclasses import replace

import numpy as np

from speller.decoding.session import Selection
from speller.language import LanguageModel, key_prior
from speller.language.model import MAX_ORDER
from speller.language.own_writing import OwnWriting
from speller.language.sources import learned_text
from speller.settings import Settings
from stimulations.layouts.editing import Draft, typed_by
from stimulations.protocol.messages import Notice, Offer, Setup, Trial, surprise_of
from stimulations.protocol.showing import Showing
from vepkey_utils.folders import user_folder

LEAST_WAY_BACK = 0.02
LONGEST_UNLEARNED = 60  # characters; people often type on without a full stop
CHARACTERS_ACROSS = 280  # that could be read in two small lines on a key as wide as the keyboard
READING_SECONDS = 8.0


class Predictor:
    """The text so far comes from the keyboard with every request, so a restart loses no context."""

    def __init__(self, settings: Settings, word_context: bool) -> None:
        learns = settings.learn and not settings.copy  # a text that was copied once would be predicted the next time
        self._learned_file = user_folder(settings.person) / "learned.txt" if learns else None
        learned, self._warning = "", ""
        if self._learned_file and self._learned_file.exists():
            learned, self._warning = learned_text(self._learned_file)
        order = MAX_ORDER if settings.order is None else settings.order
        self._model = LanguageModel.load(
            settings.language,
            order,
            word_context=word_context,
            texts=settings.texts,
            neural=settings.neural,
            wait_for_neural=settings.wait_for_neural,
        )
        self._own = OwnWriting(settings.language)
        self._suggests = word_context and order > 1
        if learned:
            self._model.learn(learned)
            self._own.learn(learned)
        self._just_spoken = False
        self._problem_told = False
        self._key_doubt = self._region_doubt = 0.0
        self._learned_up_to: int | None = None

    def add_selection(self, selection: Selection) -> None:
        """Backspace and the way back are as likely as the last choice was doubtful."""
        if selection.key is None:
            self._region_doubt = 1 - selection.probability
        else:
            self._key_doubt = 1 - selection.probability
            self._just_spoken = selection.name in ("speak", "speak-all", "keep") and not selection.suggestion

    def notice(self) -> Notice | None:
        """Once each: that learned sentences were lost, and why the neural model cannot be used."""
        if warning := self._warning:
            self._warning = ""
            return Notice("Some learned sentences were lost", warning, seconds=READING_SECONDS)
        if self._problem_told or not self._model.neural_problem:
            return None
        self._problem_told = True
        return Notice("Typing goes on without the neural model", self._model.neural_problem, seconds=READING_SECONDS)

    def informed(self, setup: Setup, offer: Offer, draft: Draft, least: float = 0.0) -> Offer:
        """The offer with suggestions, and with a prior for each option: for a region, the sum over its keys.

        ``least`` is as :meth:`LanguageModel.suggest` takes it.
        """
        self._learn(draft)
        layout, fixed = setup.layout.on_page(offer.page), setup.paradigm.backspace
        slots = layout.find("suggestion")
        words = self._model.suggest(draft.tail, len(slots), least) if slots else []
        if slots and self._suggests:
            longest = round(CHARACTERS_ACROSS * layout.places[slots[0]].width)
            words = self._own.suggest(draft.tail, words, len(slots), least, longest)
        prior = key_prior(
            self._model,
            draft.tail,
            [typed_by(key, draft.shift, self._model.language) or None for key in layout.keys],
            suggestions=dict(zip(slots, words, strict=False)),
            backspace=next(iter(layout.find("backspace")), None),
            doubt=self._key_doubt if fixed is None else fixed,
            passed=self._model.passed_over(draft.tail, len(slots), least),
        )
        offer = replace(offer, suggestions=tuple(word for word, _ in words))
        self._model.anticipate(draft.tail, offer.suggestions)
        shares = np.array([prior[list(keys)].sum() for keys in Showing(setup, Trial(0, 0, offer)).options])
        shares /= shares.sum()
        if offer.region is not None:
            shares[-1] = np.clip(self._region_doubt, LEAST_WAY_BACK, 0.5)
        return replace(offer, surprise=surprise_of(shares))

    def _learn(self, draft: Draft) -> None:
        if self._learned_file is None:
            return
        self._learned_up_to = min(draft.length, draft.length if self._learned_up_to is None else self._learned_up_to)
        fresh = draft.tail[max(len(draft.tail) - draft.length + self._learned_up_to, 0) :]
        ends_sentence = fresh.rstrip(" ").endswith(tuple(".?!\n"))  # tidy text has a space after its full stop
        if not (ends_sentence or self._just_spoken or (len(fresh) > LONGEST_UNLEARNED and fresh.endswith(" "))):
            return
        self._learned_up_to = draft.length
        if any(map(str.isalnum, fresh)):
            self._model.learn(fresh)
            self._own.learn(fresh)
            try:
                self._learned_file.parent.mkdir(parents=True, exist_ok=True)
                with self._learned_file.open("a", encoding="utf-8") as file:
                    file.write(fresh.strip() + "\n")
            except OSError:
                pass  # a full disk must not stop the typing; the keyboard reports it for the text itself
