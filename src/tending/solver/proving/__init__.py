"""Methods that raise the lower bound, and so can prove a plan optimal.

    rigid_tree      the complete search of a rigid cell
    general_tree    the complete search of a small cell with any features
    packing         bin packing, for cells whose server has little to do
    machine_paths   a Lagrangian bound for large cells with any features
    cpsat           the model for OR-Tools' CP-SAT

`turns` runs the parts of one method side by side. `pieces` describes a machine's hours for the
general tree and for CP-SAT.
"""
