"""Plot LS, LPT and `solve` against the paper's guarantees, over machines and over jobs.

    python examples/study_rules.py [--instances 20] [--max-iterations 500] [-o rules.png]

Each point is the worst makespan over the best proven lower bound among random unit instances in
which the server is as busy as the machines. So it is never below the true ratio to the optimum.
"""

import argparse
import sys

import tending
from tending.studies import ratio_instance, run_study

RULES = {"ls": ("LS", "#0072B2"), "lpt": ("LPT", "#D55E00"), "solve": ("solve", "#009E73")}
# Each sweep is a list of (machines, jobs).
SWEEPS = {
    "machines": [(machines, 24) for machines in (2, 3, 4, 6, 8)],
    "jobs": [(4, jobs) for jobs in (6, 12, 24, 48)],
}


def worst_ratios(instances, max_iterations):
    """The worst ratio for each (rule, machines, jobs)."""
    sizes = sorted({size for sweep in SWEEPS.values() for size in sweep})
    cases = [ratio_instance(n, m, seed=seed) for m, n in sizes for seed in range(instances)]
    records = run_study(
        cases, time_limit=None, max_iterations=max_iterations, progress=sys.stderr.isatty()
    )
    bound = {
        record["case"]: record["lower_bound"] for record in records if record["rule"] == "solve"
    }
    worst = {}
    for record in records:
        key = record["rule"], record["machines"], record["jobs"]
        worst[key] = max(worst.get(key, 1), record["makespan"] / bound[record["case"]])
    return worst


def print_table(worst):
    print("machines  jobs     LS (at most)    LPT (at most)  solve")
    for size in sorted({key[1:] for key in worst}):
        pairs = [
            f"{worst[rule, *size]:.3f} ({float(tending.guarantee(rule, *size)):.3f})"
            for rule in ("ls", "lpt")
        ]
        print(f"{size[0]:8}{size[1]:6}{pairs[0]:>17}{pairs[1]:>17}{worst['solve', *size]:7.3f}")


def plot(worst, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 4), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True)
    for index, (ax, (varied, sweep)) in enumerate(zip((left, right), SWEEPS.items(), strict=True)):
        x = [size[index] for size in sweep]
        for rule, (name, colour) in RULES.items():
            ax.plot(x, [worst[rule, *size] for size in sweep], "o-", color=colour, label=name)
            if rule != "solve":
                proven = [float(tending.guarantee(rule, *size)) for size in sweep]
                ax.plot(x, proven, "--", color=colour, label=f"{name} guarantee")
        machines, jobs = sweep[0]
        title = f"{jobs} jobs" if varied == "machines" else f"{machines} machines"
        ax.set(xlabel=varied.title(), xticks=x, title=title)
    left.set_ylabel("Worst makespan / lower bound")
    figure.legend(*left.get_legend_handles_labels(), loc="outside right upper", frameon=False)
    figure.savefig(path, dpi=120)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--instances", type=int, default=1, help="of each size")
    parser.add_argument("--max-iterations", type=int, default=60, help="of each solve")
    parser.add_argument("-o", "--output", default="rules.png")
    options = parser.parse_args()

    worst = worst_ratios(options.instances, options.max_iterations)
    print_table(worst)
    try:
        plot(worst, options.output)
    except ImportError:
        print('For the plot, run: pip install ".[plot]"')
    else:
        print(f"Wrote {options.output}")


if __name__ == "__main__":
    main()
