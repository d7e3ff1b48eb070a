(* The kernel's rules and axioms, proved from Coq's standard library. Nothing here knows of any claim. *)

From Coq Require Import Lra Lia Psatz Ranalysis5 ClassicalEpsilon FunctionalExtensionality.
From OnePrice Require Import Language.
Open Scope R_scope.

(* Logic *)

Definition detach {A B G : Prop} (f : A -> B) (a : A) (k : B -> G) : G := k (f a).

Lemma congruence {A B : Type} {f g : A -> B} {x y : A} : f = g -> x = y -> f x = g y.
Proof. intros -> ->. reflexivity. Qed.

Lemma pointwise {A B : Type} (f g : A -> B) : (forall x, f x = g x) -> f = g.
Proof. apply functional_extensionality. Qed.

Lemma either_lt a b : a < b \/ a >= b. Proof. lra. Qed.
Lemma either_le a b : a <= b \/ a > b. Proof. lra. Qed.
Lemma either_eq (a b : R) : a = b \/ a <> b. Proof. lra. Qed.
Lemma either_ne (a b : R) : a <> b \/ a = b. Proof. lra. Qed.
Lemma either_ge a b : a >= b \/ a < b. Proof. lra. Qed.
Lemma either_gt a b : a > b \/ a <= b. Proof. lra. Qed.

Lemma deny_lt a b : (a >= b -> False) -> a < b. Proof. lra. Qed.
Lemma deny_le a b : (a > b -> False) -> a <= b. Proof. lra. Qed.
Lemma deny_eq (a b : R) : (a <> b -> False) -> a = b. Proof. lra. Qed.
Lemma deny_ne (a b : R) : (a = b -> False) -> a <> b. Proof. lra. Qed.
Lemma deny_ge a b : (a < b -> False) -> a >= b. Proof. lra. Qed.
Lemma deny_gt a b : (a <= b -> False) -> a > b. Proof. lra. Qed.

Lemma clash_lt a b : a < b -> a >= b -> False. Proof. lra. Qed.
Lemma clash_le a b : a <= b -> a > b -> False. Proof. lra. Qed.
Lemma clash_eq (a b : R) : a = b -> a <> b -> False. Proof. lra. Qed.
Lemma clash_ne (a b : R) : a <> b -> a = b -> False. Proof. lra. Qed.
Lemma clash_ge a b : a >= b -> a < b -> False. Proof. lra. Qed.
Lemma clash_gt a b : a > b -> a <= b -> False. Proof. lra. Qed.

(* Combinations of signs *)

Inductive sign := Zero | Positive | NonNegative | NonZero | Unknown.

Definition holds (s : sign) (x : R) : Prop :=
  match s with
  | Zero => x = 0 | Positive => 0 < x | NonNegative => 0 <= x | NonZero => x <> 0 | Unknown => True
  end.

Inductive combination :=
| Fact (s : sign) (x : R) (evidence : holds s x)
| Term (x : R)
| Natural (p : positive)
| Plus (a b : combination)
| Times (a b : combination)
| Negated (a : combination)
| Power (a : combination) (n : nat).

Fixpoint value (c : combination) : R :=
  match c with
  | Fact _ x _ | Term x => x
  | Natural p => IZR (Zpos p)
  | Plus a b => value a + value b
  | Times a b => value a * value b
  | Negated a => - value a
  | Power a n => value a ^ n
  end.

Definition sign_plus (s t : sign) : sign :=
  match s, t with
  | Zero, u | u, Zero => u
  | NonNegative, NonNegative => NonNegative
  | Positive, Positive | Positive, NonNegative | NonNegative, Positive => Positive
  | _, _ => Unknown
  end.

Definition sign_times (s t : sign) : sign :=
  match s, t with
  | Zero, _ | _, Zero => Zero
  | Positive, Positive => Positive
  | Positive, NonNegative | NonNegative, Positive | NonNegative, NonNegative => NonNegative
  | Positive, NonZero | NonZero, Positive | NonZero, NonZero => NonZero
  | _, _ => Unknown
  end.

Definition sign_negated (s : sign) : sign :=
  match s with Zero => Zero | Positive | NonZero => NonZero | _ => Unknown end.

Definition sign_power (s : sign) (n : nat) : sign :=
  match n, s, Nat.even n with
  | O, _, _ | _, NonZero, true => Positive
  | _, Unknown, true => NonNegative
  | _, _, _ => s
  end.

Fixpoint sign_of (c : combination) : sign :=
  match c with
  | Fact s _ _ => s
  | Term _ => Unknown
  | Natural _ => Positive
  | Plus a b => sign_plus (sign_of a) (sign_of b)
  | Times a b => sign_times (sign_of a) (sign_of b)
  | Negated a => sign_negated (sign_of a)
  | Power a n => sign_power (sign_of a) n
  end.

Lemma even_power x n : Nat.even n = true -> 0 <= x ^ n.
Proof.
  intros [k ->]%Nat.even_spec. rewrite pow_mult. apply pow_le. nra.
Qed.

Lemma power_holds s x n : holds s x -> holds (sign_power s n) (x ^ n).
Proof.
  intro H. destruct n as [|n]; [simpl; lra|].
  pose proof (even_power x (S n)) as Even. pose proof (pow_nonzero x (S n)) as Nonzero.
  unfold sign_power. destruct s; unfold holds in H.
  - subst. simpl. ring.
  - now apply pow_lt.
  - now apply pow_le.
  - specialize (Nonzero H). destruct (Nat.even (S n)); [specialize (Even eq_refl)|]; unfold holds; lra.
  - destruct (Nat.even (S n)); [exact (Even eq_refl) | exact I].
Qed.

Lemma combination_holds c : holds (sign_of c) (value c).
Proof.
  induction c as [| | p | a A b B | a A b B | a A | a A n]; cbn [sign_of value].
  - assumption.
  - exact I.
  - now apply IZR_lt.
  - destruct (sign_of a), (sign_of b); simpl in *; trivial; lra.
  - destruct (sign_of a), (sign_of b); simpl in *; trivial;
      try (apply Rmult_integral_contrapositive; lra); nra.
  - destruct (sign_of a); simpl in *; trivial; lra.
  - now apply power_holds.
Qed.

Lemma conclude c s x : sign_of c = s -> value c = x -> holds s x.
Proof. intros <- <-. apply combination_holds. Qed.

Lemma refute c s x : (holds s x -> False) -> sign_of c = s -> value c = x -> False.
Proof. intros Wrong S X. exact (Wrong (conclude c s x S X)). Qed.

Lemma of_lt {a b} : a < b -> holds Positive (b - a). Proof. simpl. lra. Qed.
Lemma of_le {a b} : a <= b -> holds NonNegative (b - a). Proof. simpl. lra. Qed.
Lemma of_eq {a b} : a = b -> holds Zero (a - b). Proof. simpl. lra. Qed.
Lemma of_ne {a b} : a <> b -> holds NonZero (a - b). Proof. simpl. lra. Qed.
Lemma of_ge {a b} : a >= b -> holds NonNegative (a - b). Proof. simpl. lra. Qed.
Lemma of_gt {a b} : a > b -> holds Positive (a - b). Proof. simpl. lra. Qed.

Ltac numeric := cbv [holds]; lra.
Ltac identity := cbv [value]; subst; first [ring | field; repeat split; lra].

(* Integers *)

Lemma int_numeral n : integer (IZR n).
Proof. now exists n. Qed.

Lemma int_add {a b} : integer a -> integer b -> integer (a + b).
Proof. intros [m ->] [n ->]. exists (m + n)%Z. now rewrite plus_IZR. Qed.

Lemma int_mul {a b} : integer a -> integer b -> integer (a * b).
Proof. intros [m ->] [n ->]. exists (m * n)%Z. now rewrite mult_IZR. Qed.

Lemma int_neg {a} : integer a -> integer (- a).
Proof. intros [m ->]. exists (- m)%Z. now rewrite opp_IZR. Qed.

Lemma int_pow {a} n : integer a -> integer (a ^ n).
Proof. intro A. induction n; [apply (int_numeral 1) | now apply int_mul]. Qed.

Lemma whole {a} : integer a -> 0 < a -> 1 <= a.
Proof. intros [m ->] H%lt_IZR. apply IZR_le. lia. Qed.

Lemma natural_of {a} : integer a -> 0 <= a -> exists k, a = INR k.
Proof. intros [m ->] H%le_IZR. exists (Z.to_nat m). now rewrite INR_IZR_INZ, Z2Nat.id. Qed.

Lemma int_natural k : integer (INR k).
Proof. rewrite INR_IZR_INZ. apply int_numeral. Qed.

Lemma induct_up (P : R -> Prop) {start} : integer start ->
  P start /\ (forall n, integer n -> n >= start -> P n -> P (n + 1)) ->
  forall n, integer n -> n >= start -> P n.
Proof.
  intros Start [Base Step] n N Reached.
  destruct (natural_of (int_add N (int_neg Start))) as [k K]; [lra|].
  replace n with (start + INR k) by lra. clear K. induction k as [|k IH].
  - simpl. now rewrite Rplus_0_r.
  - rewrite S_INR, <- Rplus_assoc. pose proof (pos_INR k).
    apply Step; [exact (int_add Start (int_natural k)) | lra | exact IH].
Qed.

Lemma induct_down (P : R -> Prop) {start} : integer start ->
  P start /\ (forall n, integer n -> n <= start -> P n -> P (n - 1)) ->
  forall n, integer n -> n <= start -> P n.
Proof.
  intros Start [Base Step] n N Reached. rewrite <- (Ropp_involutive n).
  apply (induct_up (fun m => P (- m)) (int_neg Start)); [split | exact (int_neg N) | lra].
  - now rewrite Ropp_involutive.
  - intros m M Above IH. replace (- (m + 1)) with (- m - 1) by ring.
    apply Step; [exact (int_neg M) | lra | exact IH].
Qed.

(* Definitions unfolded *)

Lemma unfold_div a b : b <> 0 -> b * (a / b) = a.
Proof. intro. now field. Qed.

Lemma unfold_sqrt a : a >= 0 -> sqrt a >= 0 /\ sqrt a * sqrt a = a.
Proof. intro. split; [apply Rle_ge, sqrt_pos | apply sqrt_sqrt; lra]. Qed.

Lemma up_integer m : (up (IZR m) - 1)%Z = m.
Proof. rewrite <- (tech_up (IZR m) (m + 1)); [lia | |]; rewrite plus_IZR; lra. Qed.

Lemma recur_first first next {n} : integer n -> n <= 0 -> recur first next n = first.
Proof.
  intros [m ->] H%le_IZR. unfold recur. rewrite up_integer. now replace (Z.to_nat m) with O by lia.
Qed.

Lemma recur_next first next {n} : integer n -> n >= 1 ->
  recur first next n = next (n - 1) (recur first next (n - 1)).
Proof.
  intros [m ->] H%Rge_le%le_IZR. rewrite <- minus_IZR. unfold recur. rewrite !up_integer.
  replace (Z.to_nat m) with (S (Z.to_nat (m - 1))) by lia. simpl.
  now rewrite INR_IZR_INZ, Z2Nat.id by lia.
Qed.

Lemma unfold_recur first next {n} : integer n ->
  (n = 0 -> recur first next n = first) /\
  (n >= 1 -> recur first next n = next (n - 1) (recur first next (n - 1))).
Proof. intro N. split; intro; [apply recur_first | apply recur_next]; trivial; lra. Qed.

Lemma unfold_range first (join : R -> R -> R) (f : R -> R) {low high} : integer low -> integer high ->
  let range high := recur first (fun k total => join total (f (low + k))) (high - low + 1) in
  (high < low -> range high = first) /\ (low <= high -> range high = join (range (high - 1)) (f high)).
Proof.
  intros Low High range. unfold range.
  assert (Count : integer (high - low + 1)) by exact (int_add (int_add High (int_neg Low)) (int_numeral 1)).
  split; intro.
  - apply (recur_first _ _ Count). pose proof (whole (int_add Low (int_neg High))). lra.
  - rewrite (recur_next _ _ Count) by lra. f_equal; f_equal; ring.
Qed.

Lemma exp_bound a : exp a >= 1 + a.
Proof. apply Rle_ge, exp_ineq1_le. Qed.

Lemma unfold_ln a : a > 0 -> exp (ln a) = a.
Proof. apply exp_ln. Qed.

Lemma power_positive {a} b : a > 0 -> real_power a b = exp (b * ln a).
Proof. intro. unfold real_power. destruct (Rlt_dec 0 a); [reflexivity | lra]. Qed.

Lemma power_integer a n : real_power a (IZR n) = powerRZ a n.
Proof.
  unfold real_power. rewrite up_integer. destruct (Rlt_dec 0 a); [now rewrite powerRZ_Rpower|].
  now destruct (Req_EM_T (IZR n) (IZR n)).
Qed.

Lemma unfold_power a b :
  (a > 0 -> real_power a b = exp (b * ln a)) /\ (a = 0 /\ b > 0 -> real_power a b = 0).
Proof.
  split; [apply power_positive|]. intros [-> B]. unfold real_power. destruct (Rlt_dec 0 0); [lra|].
  destruct (Req_EM_T b (IZR (up b - 1))) as [Whole|]; [|reflexivity].
  rewrite Whole in B. apply lt_IZR in B. destruct (up b - 1)%Z; try lia. apply pow_i. lia.
Qed.

Lemma unfold_integer_power a {b} : integer b ->
  (a > 0 -> real_power a b = exp (b * ln a)) /\ (a = 0 /\ b > 0 -> real_power a b = 0) /\
  (b = 0 -> real_power a b = 1) /\ (a <> 0 \/ b >= 1 -> real_power a b = a * real_power a (b - 1)).
Proof.
  intros [n ->]. do 2 (split; [apply unfold_power|]). rewrite <- minus_IZR, !power_integer. split.
  - now intros ->%eq_IZR.
  - intros [Nonzero | Positive%Rge_le%le_IZR].
    + replace n with (1 + (n - 1))%Z at 1 by lia. rewrite powerRZ_add by exact Nonzero. simpl. ring.
    + replace n with (Z.of_nat (S (Z.to_nat (n - 1)))) at 1 by lia.
      rewrite <- pow_powerRZ. simpl. rewrite pow_powerRZ, Z2Nat.id by lia. reflexivity.
Qed.

(* Derivatives *)

Section Derivatives.
  Context {f g : R -> R} {x a b : R}.
  Hypothesis F : derivable_pt_lim f x a.
  Hypothesis G : derivable_pt_lim g x b.

  Lemma d_add : derivable_pt_lim (fun t => f t + g t) x (a + b).
  Proof. exact (derivable_pt_lim_plus _ _ _ _ _ F G). Qed.

  Lemma d_neg : derivable_pt_lim (fun t => - f t) x (- a).
  Proof. exact (derivable_pt_lim_opp _ _ _ F). Qed.

  Lemma d_mul : derivable_pt_lim (fun t => f t * g t) x (a * g x + f x * b).
  Proof. exact (derivable_pt_lim_mult _ _ _ _ _ F G). Qed.

  Lemma d_scale c : derivable_pt_lim (fun t => f t / c) x (a / c).
  Proof.
    replace (a / c) with (a * / c + f x * 0) by (unfold Rdiv; ring).
    exact (derivable_pt_lim_mult _ _ _ _ _ F (derivable_pt_lim_const (/ c) x)).
  Qed.

  Lemma d_div : g x <> 0 -> derivable_pt_lim (fun t => f t / g t) x ((a * g x - f x * b) / g x ^ 2).
  Proof.
    intro H. replace ((a * g x - f x * b) / g x ^ 2) with ((a * g x - b * f x) / Rsqr (g x))
      by (unfold Rsqr; now field).
    exact (derivable_pt_lim_div _ _ _ _ _ F G H).
  Qed.

  Lemma d_pow n : derivable_pt_lim (fun t => f t ^ n) x (IZR (Z.of_nat n) * f x ^ pred n * a).
  Proof.
    rewrite <- INR_IZR_INZ. exact (derivable_pt_lim_comp _ _ _ _ _ F (derivable_pt_lim_pow (f x) n)).
  Qed.

  Lemma d_sqrt : f x > 0 -> derivable_pt_lim (fun t => sqrt (f t)) x (a / (2 * sqrt (f x))).
  Proof.
    intro H. unfold Rdiv. rewrite Rmult_comm.
    exact (derivable_pt_lim_comp _ _ _ _ _ F (derivable_pt_lim_sqrt (f x) H)).
  Qed.

  Lemma d_exp : derivable_pt_lim (fun t => exp (f t)) x (exp (f x) * a).
  Proof. exact (derivable_pt_lim_comp _ _ _ _ _ F (derivable_pt_lim_exp (f x))). Qed.

  Lemma d_ln : f x > 0 -> derivable_pt_lim (fun t => ln (f t)) x (a / f x).
  Proof.
    intro H. unfold Rdiv. rewrite Rmult_comm.
    exact (derivable_pt_lim_comp _ _ _ _ _ F (derivable_pt_lim_ln (f x) H)).
  Qed.
End Derivatives.

Lemma d_power {f g x a b} : derivable_pt_lim f x a -> derivable_pt_lim g x b -> f x > 0 ->
  derivable_pt_lim (fun t => real_power (f t) (g t)) x (real_power (f x) (g x) * (b * ln (f x) + g x * (a / f x))).
Proof.
  intros F G Positive. rewrite (power_positive _ Positive).
  destruct (derivable_continuous_pt f x (exist _ a F) (f x) Positive) as [d [D Near]].
  apply (derivable_pt_lim_locally_ext (fun t => exp (g t * ln (f t))) _ x (x - d) (x + d)); [lra | |].
  - intros t T. symmetry. apply power_positive. destruct (Req_dec x t) as [<- | Other]; [exact Positive|].
    assert (Close : Rabs (f t - f x) < f x) by (apply Near; repeat split; trivial; apply Rabs_def1; lra).
    apply Rabs_def2 in Close. lra.
  - exact (d_exp (d_mul G (d_ln F Positive))).
Qed.

Lemma d_constant c x : derivable_pt_lim (fun _ => c) x 0.
Proof. apply derivable_pt_lim_const. Qed.

Lemma d_variable x : derivable_pt_lim (fun t => t) x 1.
Proof. apply derivable_pt_lim_id. Qed.

Lemma derivative_is f {x slope} : derivable_pt_lim f x slope -> derivative f x = slope.
Proof.
  intro H. apply (uniqueness_limite f x); [|exact H]. unfold derivative. apply epsilon_spec. now exists slope.
Qed.

Lemma mean_value f a b (smooth : R -> Prop) (slope : R -> R) :
  (forall c, smooth c -> derivable_pt_lim f c (slope c)) ->
  a <= b /\ (forall c, a <= c /\ c <= b -> smooth c) ->
  exists c, (a <= c /\ c <= b) /\ f b - f a = derivative f c * (b - a).
Proof.
  intros Slope [[Less | <-] Smooth]; [|exists a; split; [lra | ring]].
  destruct (MVT_cor2 f slope a b Less) as [c [Equation Inside]]; [auto|].
  exists c. split; [lra|]. rewrite (@derivative_is f c (slope c)); [exact Equation|].
  apply Slope, Smooth. lra.
Qed.

Lemma root f a b (smooth : R -> Prop) (slope : R -> R) :
  (forall c, smooth c -> derivable_pt_lim f c (slope c)) -> (forall c, smooth c) ->
  a <= b /\ f a * f b <= 0 -> exists c, (a <= c /\ c <= b) /\ f c = 0.
Proof.
  intros Slope Smooth [Ordered Signs].
  destruct (IVT_cor f a b) as [c Found]; [| exact Ordered | exact Signs | now exists c].
  intro c. apply derivable_continuous_pt. exists (slope c). apply Slope, Smooth.
Qed.

Lemma root_within f a b (smooth : R -> Prop) (slope : R -> R) :
  (forall c, smooth c -> derivable_pt_lim f c (slope c)) ->
  a <= b /\ f a * f b <= 0 /\ (forall c, a <= c /\ c <= b -> smooth c) ->
  exists c, (a <= c /\ c <= b) /\ f c = 0.
Proof.
  intros Slope [Ordered [Signs Smooth]].
  assert (Continuous : forall c, a <= c <= b -> continuity_pt f c)
    by (intros c Inside; apply derivable_continuous_pt; exists (slope c); now apply Slope, Smooth).
  destruct (Req_dec (f a) 0); [exists a; split; lra|]. destruct (Req_dec (f b) 0); [exists b; split; lra|].
  destruct Ordered as [Less | <-]; [|nra]. destruct (Rlt_dec (f a) 0).
  - destruct (IVT_interv f a b Continuous Less) as [c Found]; [lra | nra | now exists c].
  - destruct (IVT_interv (fun t => - f t) a b) as [c [Inside Zero]]; [| lra | lra | nra | exists c; split; lra].
    intros c Inside. now apply continuity_pt_opp, Continuous.
Qed.
