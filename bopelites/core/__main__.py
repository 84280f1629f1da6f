"""Run the paper's experiment, and print each algorithm's mean total error as it goes on."""

from .experiment import run_experiment

ITERATIONS_SHOWN = (0, 5, 10, 13, 18, 40)  # the paper makes claims about 13 and 18

if __name__ == "__main__":
    print("The mean total error on 100 random problems, after some numbers of iterations:")
    print(" " * 11, *(f"{iteration:6}" for iteration in ITERATIONS_SHOWN), flush=True)
    for name, errors in run_experiment().total_error.items():
        means = errors.mean(axis=0)
        print(f"{name:11}", *(f"{means[iteration]:6.2f}" for iteration in ITERATIONS_SHOWN))
