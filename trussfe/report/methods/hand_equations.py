"""The equations of this project's hand methods, as they are printed. A test works them and compares with the code."""

from typing import NamedTuple


class Step(NamedTuple):
    heading: str
    equations: tuple[str, ...]


LETTERS = (
    "L is the span, t the slope, o the overhang and D the support eccentricity. x_1 runs on plan from mid-span to a "
    "K-joint, and x_2 to a T-joint. q and p are the loads on plan on the top and the bottom chord. The timber is w "
    "wide, and the top chord, bottom chord and diagonals are h_t, h_b and h_d deep, with the moduli E and E_d. e is 1 "
    "if the diagonals end on the chords' edges, and 0 if they are central. The ridge pin lies ρ h_t low. g_H, g_S and "
    "g_R are the slips at heel, splice and ridge. Work in N and mm. Sagging is positive."
)
_SHAPE = ("c = 1 / (1 + t²)^0.5", "s = t c", "m = L / 2")

FORMULA = (
    Step(
        "The truss",
        (
            *_SHAPE,
            "l_1 = m − D − x_2",
            "l_3 = m − D − x_1",
            "R = q (m + o) + p m",
            "N = (R − q (o + D + l_1 / 2) − p (D + l_3 / 2)) / t",
            "K_t = E w h_t³ c / (12 l_1)",
            "K_b = E w h_b³ / (12 l_3)",
            "r = K_t / (K_t + K_b)",
            "δ = D / l_1",
            "ε = e h_t / (l_1 t)",
            "v = (g_H + g_R) / s + g_S / (2 t)",
        ),
    ),
    Step("Loads and the support", ("Q = q l_1²", "P = p l_3²", "O = q (o + D)²", "U = R D")),
    Step("Eccentric joints", ("C_R = N ρ h_t", "C_T = e q l_1 h_t c (1 − 3 t²) / t", "C_K = e N h_b")),
    Step(
        "Strain and slip",
        (
            "A_t = N h_t² / (l_1 s)",
            "A_b = N h_b³ / (h_t l_1 s c)",
            "S_H = K_t g_H / (l_1 s)",
            "S_t = K_t v / l_1",
            "S_b = K_b v / l_3",
            "Δ = S_b + A_b / 4",
        ),
    ),
)

THREE_MOMENT_CONSTANTS = Step(
    "Constants",
    (
        *_SHAPE,
        "a = m − x_2",
        "b = m − x_1",
        "e_T = e h_t / 2",
        "e_K = e h_b / 2",
        "e_R = ρ h_t",
        "l_5 = b − a − e_T s",
        "t_5 = (a t − e_T c − e_K) / l_5",
        "t_6 = (m t − e_R − e_K) / x_1",
        "r_T = e_T (c − s t_5)",
        "f_1 = 2 a / (c E w h_t³)",
        "f_2 = 2 x_2 / (c E w h_t³)",
        "f_3 = 2 b / (E w h_b³)",
        "f_4 = 4 x_1 / (E w h_b³)",
        "R = q (m + o) + p m",
        "M_o = −q o² / 2",
        "w_1 = q a² / 4",
        "w_2 = q x_2² / 4",
        "w_4 = p x_1²",
        "w_H = p b² / 4 − R D (1 − D / b) (2 − D / b)",
        "w_K = p b² / 4 − R D (1 − D² / b²)",
        "A_H = 2 (f_1 + f_3)",
        "A_T = 2 (f_1 + f_2)",
        "A_K = 2 f_3 + 3 f_4",
    ),
)
THREE_MOMENT_PASS = (
    Step(
        "Horizontal forces in the bars, and their couples",
        (
            "V_1 = (M_T − M_o + M_H) / a",
            "V_2 = (M_R − M_T − C_T) / x_2",
            "V_3 = (M_K − M_H) / b",
            "H_3 = (R (1 − D / b) − q (o + a / 2) − p b / 2 − V_1 − V_3) / t",
            "H_4 = (R (m − D) − q (m + o)² / 2 − p (m² + x_1²) / 2 − M_K − C_K) / (m t − e_R)",
            "H_5 = (q m / 2 − V_1 + V_2) / (t + t_5)",
            "H_2 = H_3 − H_5",
            "H_6 = H_2 − H_4",
            "C_T = r_T H_5",
            "C_K = e_K (H_3 − H_4)",
            "M_R = −e_R H_2",
        ),
    ),
    Step(
        "Strain and slip",
        (
            "d_1 = −H_3 a / (E w h_t c³) − g_H / c",
            "d_2 = −H_2 x_2 / (E w h_t c³) − g_R / c",
            "d_3 = H_3 b / (E w h_b)",
            "d_4 = H_4 x_1 / (E w h_b) + g_S / 2",
            "d_5 = −H_5 l_5 (1 + t_5²)^1.5 / (E_d w h_d)",
            "d_6 = H_6 x_1 (1 + t_6²)^1.5 / (E_d w h_d)",
        ),
    ),
    Step(
        "The nodes' rise, and the bays' rotation",
        (
            "v_R = (d_1 + d_2 − d_3 − d_4 + e_R θ_R) / t",
            "v_K = v_R − (d_6 − d_4 − e_K θ_K) / t_6",
            "v_T = (d_1 + d_5 − d_3 + v_K t_5 + e_K θ_K + r_T θ_T) / (t + t_5)",
            "ψ_1 = (v_T − d_1 s c) / a",
            "ψ_2 = (v_R − v_T − d_2 s c) / x_2",
            "ψ_3 = v_K / b",
        ),
    ),
    Step(
        "The three-moment equations of the heel, the T-joint and the K-joint",
        (
            "B_H = ψ_3 − ψ_1 + f_1 (2 M_o + w_1) − f_3 w_H",
            "B_T = ψ_2 − ψ_1 − f_1 (M_o + w_1) − f_2 (2 C_T + M_R + w_2)",
            "B_K = −ψ_3 − f_3 w_K − f_4 (3 C_K + w_4)",
            "M_H = (B_H + f_1 B_T / A_T − f_3 B_K / A_K) / (A_H − f_1² / A_T − f_3² / A_K)",
            "M_T = (B_T + f_1 M_H) / A_T",
            "M_K = (B_K − f_3 M_H) / A_K",
        ),
    ),
    Step(
        "The joints' rotations, for the next pass",
        (
            "θ_T = ψ_2 − f_2 (2 M_T + 2 C_T + M_R + w_2)",
            "θ_R = ψ_2 + f_2 (M_T + C_T + 2 M_R + w_2)",
            "θ_K = −f_4 (3 M_K + 3 C_K + w_4)",
        ),
    ),
    Step(
        "The moments at the nodes",
        (
            "bay1_left = (M_o − M_H) (1 − D / a) + M_T D / a + q D (a − D) / 2",
            "bay1_right = M_T",
            "bay2_left = M_T + C_T",
            "bay2_right = M_R",
            "bay3_left = (M_H − R D) (1 − D / b) + M_K D / b + p D (b − D) / 2",
            "bay3_right = M_K",
            "bay4_left = M_K + C_K",
        ),
    ),
)
