using System.Runtime.ExceptionServices;
using CouplingEngine.Core.Models;
using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Core.Running;

internal sealed partial class Interpreter<T>
{
    /// <summary>A loop's operations, as the sweep that <see cref="LoopSolver{T}"/> repeats.</summary>
    private sealed class CompiledLoop
    {
        /// <summary>For a loop with no earlier period to start from: inside the domain of logarithms and of shares.</summary>
        private const double BlindGuess = 0.5;

        /// <summary>With more guessed values than this, a Jacobian costs more than recording every sweep.</summary>
        private const int FewTears = 4;

        private readonly Interpreter<T> _interpreter;
        private readonly Loop _loop;
        private readonly Instruction[] _body;
        private readonly T[] _firstGuess,
            _solution;

        /// <summary>In a recorded run, the slots that the loop takes from outside, and their values with slopes.</summary>
        private readonly int[] _inputSlots;

        private readonly T[] _inputs;
        private readonly LoopSolver<T> _solver;
        private ModuleState[] _statesBefore = [];
        private bool _hasSwept;
        private RunException? _failureOfLastSweep;

        public CompiledLoop(Interpreter<T> machine, Loop loop)
        {
            _interpreter = machine;
            _loop = loop;
            _body = [.. loop.Body.Select(machine.Compile)];
            _firstGuess = new T[loop.Tears.Length];
            _solution = new T[loop.Tears.Length];
            _inputSlots = IsRecorded ? InputSlotsOf(loop) : [];
            _inputs = new T[_inputSlots.Length];
            _solver = new LoopSolver<T>(loop.Tears.Length, Sweep);
        }

        private static bool IsRecorded => typeof(T) == typeof(Taped);

        public void Settle()
        {
            for (int tear = 0; tear < _firstGuess.Length; tear++)
            {
                int earlier = _loop.Tears[tear].Guess;
                _firstGuess[tear] = earlier < 0 ? BlindGuess : LoopNumbers.Constant(_interpreter.Values[earlier]);
            }

            _statesBefore = _interpreter._plain.SaveBefore(_loop);
            _hasSwept = false;
            if (IsRecorded && _firstGuess.Length > FewTears && _solver.TrySweepSlopes(_firstGuess))
            {
                ThrowIfLastSweepFailed();
            }
            else if (IsRecorded && TrySettleUnrecorded())
            {
                _solver.Newton.Refine();
            }
            else
            {
                SettleValues();
            }
        }

        private static int[] InputSlotsOf(Loop loop)
        {
            HashSet<int> inputs = [.. loop.Reads.Except(loop.Writes)];

            // An operation names a list of states by its first slot alone.
            foreach (Component component in loop.Body.OfType<ModuleCall>().Select(call => call.Component).Distinct())
            {
                foreach (StateList list in component.Declarations.OfType<StateList>())
                {
                    IEnumerable<int> periods = Enumerable.Range(0, component.Clock.Periods);
                    int[] firsts =
                    [
                        .. periods.Select(period => list.Slot + period * list.Stride).Where(inputs.Contains),
                    ];
                    inputs.UnionWith(firsts.SelectMany(first => Enumerable.Range(first, list.Length)));
                }
            }

            return [.. inputs];
        }

        /// <summary>
        /// Settles the loop with constants for its inputs, so that the tape holds the few sweeps that give the slopes and not the
        /// many of the search. Returns whether Newton's method can give those slopes.
        /// </summary>
        private bool TrySettleUnrecorded()
        {
            Span<T> values = _interpreter.Values;
            for (int input = 0; input < _inputs.Length; input++)
            {
                _inputs[input] = values[_inputSlots[input]];
                values[_inputSlots[input]] = LoopNumbers.Constant(_inputs[input]);
            }

            try
            {
                SettleValues();
                for (int tear = 0; tear < _solution.Length; tear++)
                {
                    _solution[tear] = LoopNumbers.Constant(values[_loop.Tears[tear].Slot]);
                }

                return _solver.Newton.TryLinearizeAt(_solution);
            }
            finally
            {
                for (int input = 0; input < _inputs.Length; input++)
                {
                    values[_inputSlots[input]] = _inputs[input];
                }
            }
        }

        private void SettleValues()
        {
            bool isSettled = _solver.TrySettle(_firstGuess);
            ThrowIfLastSweepFailed();
            if (!isSettled)
            {
                throw Unsettled();
            }
        }

        private void ThrowIfLastSweepFailed()
        {
            if (_failureOfLastSweep is not null)
            {
                ExceptionDispatchInfo.Throw(_failureOfLastSweep);
            }
        }

        private void Sweep(ReadOnlySpan<T> guess, Span<T> result)
        {
            // Only a failed sweep hands on NaN to a plain module, and a repeat would blame that module for it.
            if (_hasSwept && _failureOfLastSweep is not null && T.Magnitude(LoopNumbers.IsFinite(guess)) == 0)
            {
                guess.CopyTo(result);
                return;
            }

            Span<T> values = _interpreter.Values;
            for (int tear = 0; tear < guess.Length; tear++)
            {
                values[_loop.Tears[tear].Slot] = guess[tear];
            }

            ExecuteBody();
            for (int tear = 0; tear < result.Length; tear++)
            {
                result[tear] = _failureOfLastSweep is null ? values[_loop.Tears[tear].Slot] : double.NaN;
            }
        }

        private void ExecuteBody()
        {
            foreach (ModuleState state in _hasSwept ? _statesBefore : [])
            {
                _interpreter._plain.Restore(state, _interpreter.Doubles, _interpreter.Monitor);
            }

            _hasSwept = true;
            _failureOfLastSweep = null;
            try
            {
                _interpreter.Execute(_body);
            }
            catch (RunException error) when (NumericalFailure.Caused(error))
            {
                _failureOfLastSweep = error;
            }
        }

        private RunException Unsettled()
        {
            var (owner, variable, year) = _interpreter._plan.Model.Identify(_loop.Tears[_solver.Moving].Slot)!.Value;
            return NumericalFailure.Of(
                $"The loop through '{variable.Name}' of {owner} in {year ?? _loop.Year} did not settle, "
                    + $"by Newton's method or in {LoopSolver<T>.MostSweeps} sweeps. Its equations may have no solution: "
                    + "look for a feedback that runs away or a response that jumps, or let one module read the period before."
            );
        }
    }
}
