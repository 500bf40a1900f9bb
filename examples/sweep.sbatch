#!/bin/bash
# Runs a sweep as a Slurm job array, one shard to a task, into one shared folder:
#
#     sbatch sweep.sbatch case.toml results
#     sbatch --array=1-50 --cpus-per-task=16 --mem=32G sweep.sbatch case.toml results
#
# Submit it again to resume, with an array of any size. Further arguments go to `mushnet sweep`.
# Set MUSHNET if the program is not on the PATH.
#
#SBATCH --job-name=mushnet
#SBATCH --array=1-4
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=2
#SBATCH --time=04:00:00
#SBATCH --output=mushnet-%A_%a.log
set -euo pipefail

if (($# < 2)); then
  echo "usage: sbatch sweep.sbatch CASE.toml DIR [OPTION...]" >&2
  exit 2
fi

# The array may start at any index, and may have a step.
count=${SLURM_ARRAY_TASK_COUNT:?submit this script with sbatch, as an array}
first=$SLURM_ARRAY_TASK_MIN step=${SLURM_ARRAY_TASK_STEP:-1}
if ((first + (count - 1) * step != SLURM_ARRAY_TASK_MAX)); then
  echo "the array must be one range, such as --array=1-8: runs that are done are skipped" >&2
  exit 2
fi
shard=$(((SLURM_ARRAY_TASK_ID - first) / step + 1))

# Slurm states memory in MiB. Not every cluster enforces it where the program can see it.
cpus=${SLURM_CPUS_PER_TASK:-1}
memory=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * cpus))}
options=(--shard "$shard/$count" --threads "$cpus")
if ((memory > 0)); then
  options+=(--memory "$((memory * 1024 * 4 / 5))K")
fi

exec "${MUSHNET:-mushnet}" sweep "$1" --out "$2" "${options[@]}" "${@:3}"
