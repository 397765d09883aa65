"""Whatever members do, no author approves, and no unreviewed write lowers an approved figure.

Set REVIEW_GAMES to play more games than the suite does.
"""

import os

import pytest

from tests.assessments.runs.review.review_game import Game

TURNS = 30


@pytest.mark.parametrize("seed", range(int(os.environ.get("REVIEW_GAMES", "1"))))
def test_nobody_gets_round_a_review(api, seed):
    game = Game(api, seed)
    game.seen.clear()
    for _ in range(TURNS):
        game.play()
    # The oracle asserts as the game goes. These show that it had something to judge.
    assert game.seen["approvals"] > 0
    assert game.seen["authors refused"] > 0
    assert game.seen["withdrawals"] + game.seen["switches"] > 0
    assert game.seen["figures"] > 5
