import random

from tending.runtime.randomness import integers_below


def test_draws_are_the_words_of_the_standard_generator():
    words, rng = random.Random(5), random.Random(5)
    expected = [words.getrandbits(32) % 1000 for _ in range(7)]
    assert [*integers_below(rng, 1000, 2, 3).ravel(), int(integers_below(rng, 1000))] == expected
