using Bridge.Apparatus;
using Bridge.Apparatus.Coil;

namespace Bridge.Testing;

internal static class CoilView
{
    extension(ApparatusSettings apparatus)
    {
        /// <summary>The trap of a bench that the test knows to have a coil.</summary>
        public CoilActuator Coil => (CoilActuator)apparatus.Trap;
    }
}
