using System.Runtime.ExceptionServices;
using CouplingEngine.Core.Models;
using CouplingEngine.Core.Numbers;
using static CouplingEngine.Core.Running.LoopNumbers;

namespace CouplingEngine.Core.Running;

internal sealed partial class Interpreter<T>
{
    /// <summary>A loop's operations, as the pass that <see cref="LoopSolver{T}"/> repeats.</summary>
    private sealed class CompiledLoop
    {
        /// <summary>For a value with no earlier period to start from: in the domain of logarithms and shares.</summary>
        private const double DefaultGuess = 0.5;

        /// <summary>With more guessed values than this, a Jacobian costs more than recording every pass.</summary>
        private const int MaxTearsForJacobian = 4;

        private readonly Interpreter<T> _interpreter;
        private readonly Loop _loop;
        private readonly Instruction[] _body;
        private readonly LoopSolver<T> _solver;

        // One value for each of the loop's tears.
        private readonly T[] _firstGuess;
        private readonly T[] _solution;

        // In a taped run, the slots that the loop takes from outside, and their values with slopes.
        private readonly int[] _inputSlots;
        private readonly T[] _inputs;

        /// <summary>The states of the plain modules before the loop, from which each pass starts.</summary>
        private ModuleState[] _statesBefore = [];

        private bool _isFirstPass;
        private RunException? _failureOfLastPass;

        public CompiledLoop(Interpreter<T> interpreter, Loop loop)
        {
            _interpreter = interpreter;
            _loop = loop;
            _body = [.. loop.Body.Select(interpreter.Compile)];
            _solver = new LoopSolver<T>(loop.Tears.Length, RunPass);
            _firstGuess = new T[loop.Tears.Length];
            _solution = new T[loop.Tears.Length];
            _inputSlots = IsTaped ? InputSlotsOf(loop) : [];
            _inputs = new T[_inputSlots.Length];
        }

        private static bool IsTaped => typeof(T) == typeof(Taped);

        /// <summary>Leaves the solution in the loop's slots. In a taped run it has its slopes too.</summary>
        public void Solve()
        {
            for (int index = 0; index < _firstGuess.Length; index++)
            {
                Tear tear = _loop.Tears[index];
                _firstGuess[index] = tear.HasGuess ? WithoutSlopes(_interpreter.Values[tear.GuessSlot]) : DefaultGuess;
            }

            _statesBefore = _interpreter._plainModules.SaveBefore(_loop);
            _isFirstPass = true;

            bool hasManyTears = _firstGuess.Length > MaxTearsForJacobian;
            if (IsTaped && hasManyTears && _solver.TryIterateWithSlopes(_firstGuess))
            {
                ThrowIfLastPassFailed();
            }
            else if (IsTaped && TrySolveWithoutSlopes())
            {
                _solver.Newton.Refine();
            }
            else
            {
                SolveOrThrow();
            }
        }

        private static int[] InputSlotsOf(Loop loop)
        {
            HashSet<int> inputs = [.. loop.Reads.Except(loop.Writes)];

            // An operation names a list of states by its first slot alone.
            IEnumerable<Component> components = loop.Body.OfType<ModuleCall>().Select(call => call.Component);
            foreach (Component component in components.Distinct())
            {
                foreach (StateList list in component.Declarations.OfType<StateList>())
                {
                    int[] firstSlots = [.. list.SlotsOfPeriods(component.Clock).Where(inputs.Contains)];
                    inputs.UnionWith(firstSlots.SelectMany(first => Enumerable.Range(first, list.Length)));
                }
            }

            return [.. inputs];
        }

        /// <summary>
        /// Solves the loop with constants for its inputs, so that the tape holds the few passes that give the slopes
        /// and not the many of the search. Returns whether Newton's method can give those slopes.
        /// </summary>
        private bool TrySolveWithoutSlopes()
        {
            Span<T> values = _interpreter.Values;
            for (int input = 0; input < _inputs.Length; input++)
            {
                _inputs[input] = values[_inputSlots[input]];
                values[_inputSlots[input]] = WithoutSlopes(_inputs[input]);
            }

            try
            {
                SolveOrThrow();
                for (int tear = 0; tear < _solution.Length; tear++)
                {
                    _solution[tear] = WithoutSlopes(values[_loop.Tears[tear].Slot]);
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

        private void SolveOrThrow()
        {
            bool isSolved = _solver.TrySolve(_firstGuess);
            ThrowIfLastPassFailed();
            if (!isSolved)
            {
                throw NoConvergenceError();
            }
        }

        private void ThrowIfLastPassFailed()
        {
            if (_failureOfLastPass is not null)
            {
                ExceptionDispatchInfo.Throw(_failureOfLastPass);
            }
        }

        private void RunPass(ReadOnlySpan<T> guess, Span<T> result)
        {
            // Only a failed pass hands on NaN to a plain module, and a repeat would blame that module for it.
            bool followsFailure = !_isFirstPass && _failureOfLastPass is not null;
            if (followsFailure && T.Magnitude(AreFinite(guess)) == 0)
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
                result[tear] = _failureOfLastPass is null ? values[_loop.Tears[tear].Slot] : double.NaN;
            }
        }

        /// <summary>A numerical failure is kept and not thrown, since the solver may find a better guess.</summary>
        private void ExecuteBody()
        {
            if (!_isFirstPass && _statesBefore.Length > 0)
            {
                _interpreter.RestoreModules(_statesBefore);
            }

            _isFirstPass = false;
            _failureOfLastPass = null;
            try
            {
                _interpreter.Execute(_body);
            }
            catch (RunException error) when (NumericalFailure.IsCauseOf(error))
            {
                _failureOfLastPass = error;
            }
        }

        private RunException NoConvergenceError()
        {
            int slot = _loop.Tears[_solver.MostChangedIndex].Slot;
            SlotOwner owner = _interpreter._plan.Model.OwnerOf(slot);
            int year = owner.Year ?? _loop.Year;
            return NumericalFailure.Create(
                $"The loop through '{owner.Variable.Name}' of {owner.Component} in {year} did not settle, "
                    + $"by Newton's method or in {LoopSolver<T>.MaxPasses} passes. "
                    + "Its equations may have no solution: look for a feedback that runs away "
                    + "or a response that jumps, or let one module read the period before."
            );
        }
    }
}
