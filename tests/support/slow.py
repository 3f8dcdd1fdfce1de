"""The slice of each slow test that the default run, and so CI, takes.

A slow test that has a case without the marker, such as a smaller size, needs no entry here.
"""

import os
import random
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import pytest

SEED = os.environ.get("DIACHRON_TEST_SEED", "0")


@dataclass(frozen=True)
class Sample:
    """So many of the slow cases, drawn from those whose name holds `among`."""

    count: int
    among: str = ""


SAMPLES = {
    "test_terms_that_stores_refuse_or_alter": Sample(1),
    "test_w3c_update": Sample(6),
    "test_w3c_update_on_the_default_graph": Sample(4),
    "test_random_updates_equal_the_oracle": Sample(1, "virtuoso"),
    "test_a_killed_store_loses_nothing": Sample(1, "oxigraph"),  # The others are slow to restart.
}

# Where even one case takes long: the test that makes the same check on less.
TWINS = {
    "test_a_commit_to_several_graphs_is_killed_at_many_writes": (
        "test_a_killed_commit_to_several_graphs_shows_whole_or_not_at_all"
    ),
    "test_differences_of_many_random_histories": (
        "test_a_difference_leads_from_one_version_to_the_other"
    ),
    "test_each_state_is_converted_on_each_store": "test_each_state_is_converted",
    "test_much_random_damage_with_named_graphs": "test_random_damage_with_named_graphs",
    "test_a_clone_installs_into_a_prefix_and_as_a_package": (
        "test_the_installed_program_imports_and_serves"
    ),
    "test_answers_about_a_long_history_equal_the_oracles": (
        "test_answers_about_a_longer_history_equal_the_oracles"
    ),
    "test_a_proxy_answers_after_the_store_has_given_up_its_connections": (
        "test_a_proxy_answers_after_the_store_has_closed_a_connection"
    ),
    "test_every_real_release_comes_back": "test_a_release_in_another_order_and_syntax_is_no_change",
    "test_every_real_release_reads_as_in_another_parser": (
        "test_a_real_release_reads_as_in_another_parser"
    ),
    "test_merge_memory_at_its_default": "test_merge_memory",
    "test_much_random_damage": "test_random_damage_to_each_kind_of_graph",
    "test_no_false_alarm_on_qudt": "test_no_false_alarm_on_what_stores_respell",
    "test_notes_account_for_every_triple_in_the_history_of_ro": (
        "test_notes_account_for_every_triple_between_two_releases_of_ro"
    ),
    "test_query_time_and_client_time_at_their_defaults": "test_query_time",
    "test_sparql_format_brings_a_release_of_ro_up_to_date": (
        "test_sparql_format_brings_a_plain_copy_up_to_date"
    ),
    "test_ten_million_triples_fit_in_512_mib": "test_a_commit_that_sorts_on_disk",
    "test_the_composed_services_answer_across_both_stores": (
        "test_the_compose_file_fits_the_dockerfile_and_the_settings"
    ),
    "test_the_image_imports_and_serves": "test_the_installed_program_imports_and_serves",
    "test_the_types_of_the_examples_under_every_release": (
        "test_the_types_of_the_examples_under_one_release"
    ),
    "test_the_whole_suite_gives_the_published_counts": "test_a_share_of_the_suite",
    "test_the_whole_suite_with_named_graphs": "test_a_share_of_the_suite_with_named_graphs",
    "test_upload_size_at_its_default": "test_upload_size",
    "test_upload_size_at_its_default_after_decompression": "test_upload_size",
}


def mark_samples(items: Sequence[pytest.Item]) -> list[str]:
    """Marks the cases that are drawn, and gives the slow tests that are left with no slice."""
    slow: dict[str, list[pytest.Item]] = defaultdict(list)
    quick = set()
    for item in items:
        name = item.name.partition("[")[0]
        if item.get_closest_marker("slow"):
            slow[name].append(item)
        else:
            quick.add(name)
    for name in slow.keys() & SAMPLES.keys():
        cases = [item for item in slow[name] if SAMPLES[name].among in item.name]
        count = min(SAMPLES[name].count, len(cases))
        for item in random.Random(f"{SEED} {name}").sample(cases, count):
            item.add_marker(pytest.mark.sampled)
    return [
        name
        for name in slow
        if name not in quick and name not in SAMPLES and TWINS.get(name) not in quick
    ]
