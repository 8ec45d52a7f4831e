using System.Runtime.ExceptionServices;

namespace CouplingEngine.Core.Running;

internal sealed partial class Machine<T>
{
    /// <summary>A loop's operations, as the sweep that <see cref="LoopSolver{T}"/> repeats.</summary>
    private sealed class CompiledLoop
    {
        /// <summary>For a loop with no earlier period to start from: inside the domain of logarithms and of shares.</summary>
        private const double BlindGuess = 0.5;

        private readonly Machine<T> _machine;
        private readonly Loop _loop;
        private readonly Instruction[] _body;
        private readonly T[] _firstGuess;
        private readonly LoopSolver<T> _solver;
        private ModuleState[] _statesBefore = [];
        private bool _hasSwept;
        private RunException? _failureOfLastSweep;

        public CompiledLoop(Machine<T> machine, Loop loop)
        {
            _machine = machine;
            _loop = loop;
            _body = [.. loop.Body.Select(machine.Compile)];
            _firstGuess = new T[loop.Tears.Length];
            _solver = new LoopSolver<T>(loop.Tears.Length, Sweep);
        }

        public void Settle()
        {
            for (int tear = 0; tear < _firstGuess.Length; tear++)
            {
                int earlier = _loop.Tears[tear].Guess;
                _firstGuess[tear] = earlier < 0 ? BlindGuess : _machine.Values[earlier];
            }

            _statesBefore = _machine._plain.SaveBefore(_loop);
            _hasSwept = false;
            bool isSettled = _solver.TrySettle(_firstGuess);
            if (_failureOfLastSweep is not null)
            {
                ExceptionDispatchInfo.Throw(_failureOfLastSweep);
            }

            if (!isSettled)
            {
                throw Unsettled();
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

            Span<T> values = _machine.Values;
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
                _machine._plain.Restore(state, _machine.Doubles, _machine.Supervision);
            }

            _hasSwept = true;
            _failureOfLastSweep = null;
            try
            {
                _machine.Execute(_body);
            }
            catch (RunException error) when (NumericalFailure.Caused(error))
            {
                _failureOfLastSweep = error;
            }
        }

        private RunException Unsettled()
        {
            var (owner, variable, year) = _machine._plan.Model.Identify(_loop.Tears[_solver.Moving].Slot)!.Value;
            return NumericalFailure.Of(
                $"The loop through '{variable.Name}' of {owner} in {year ?? _loop.Year} did not settle, "
                + $"by Newton's method or in {LoopSolver<T>.MostSweeps} sweeps. Its equations may have no solution: "
                + "look for a feedback that runs away or a response that jumps, or let one module read the period before.");
        }
    }
}
