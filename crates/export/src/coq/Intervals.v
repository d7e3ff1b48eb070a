(* The kernel's interval arithmetic, operation for operation, with proofs that each result holds the true value. *)

From Coq Require Import Lra Lia Psatz Machin.
From OnePrice Require Import Language Rules.
Open Scope R_scope.

Definition interval := (Z * Z)%type.

Definition bind {A B} (a : option A) (f : A -> option B) := match a with Some x => f x | None => None end.

Lemma floor_le a d y : (0 < d)%Z -> IZR a <= y * IZR d -> IZR (a / d) <= y.
Proof.
  intros D H. pose proof (IZR_le _ _ (Z.mul_div_le a d D)) as Floor.
  rewrite mult_IZR in Floor. apply IZR_lt in D. nra.
Qed.

Lemma le_ceiling a d y : (0 < d)%Z -> y * IZR d <= IZR a -> y <= IZR (- (- a / d)).
Proof. intros D H. pose proof (floor_le (- a) d (- y) D) as Floor. rewrite opp_IZR in *. lra. Qed.

Section Precision.
  Variable bits : positive.
  Let p := Zpos bits.
  Definition scale := IZR (2 ^ p).

  Lemma unit_positive : (0 < 2 ^ p)%Z. Proof. now apply Z.pow_pos_nonneg. Qed.
  Lemma scale_positive : 0 < scale. Proof. apply IZR_lt, unit_positive. Qed.

  Definition contains (i : interval) (x : R) := IZR (fst i) <= x * scale <= IZR (snd i).

  (* What a result must meet, if there is one. *)
  Definition fits (i : option interval) (x : R) := match i with Some j => contains j x | None => True end.

  Lemma bind_fits {i x f y} : fits i x -> (forall j, contains j x -> fits (f j) y) -> fits (bind i f) y.
  Proof. destruct i; simpl; auto. Qed.

  Definition units (n : Z) := Z.shiftl n p.
  Definition floor (n : Z) := Z.shiftr n p.
  Definition ceiling (n : Z) := (- floor (- n))%Z.

  Lemma units_is n : IZR (units n) = IZR n * scale.
  Proof. unfold units. now rewrite Z.shiftl_mul_pow2, mult_IZR. Qed.

  Lemma floor_below n y : IZR n <= y * scale -> IZR (floor n) <= y.
  Proof. unfold floor. rewrite Z.shiftr_div_pow2 by easy. apply floor_le, unit_positive. Qed.

  Lemma ceiling_above n y : y * scale <= IZR n -> y <= IZR (ceiling n).
  Proof. unfold ceiling, floor. rewrite Z.shiftr_div_pow2 by easy. apply le_ceiling, unit_positive. Qed.

  Definition exactly (n : Z) : interval := let u := units n in (u, u).
  Definition plus (a b : interval) : interval := (fst a + fst b, snd a + snd b)%Z.
  Definition negated (a : interval) : interval := (- snd a, - fst a)%Z.
  Definition over (a : interval) (d : Z) : interval := (fst a / d, - (- snd a / d))%Z.
  Definition size (a : interval) := Z.max (snd a) (- fst a).

  Lemma exactly_contains n : contains (exactly n) (IZR n).
  Proof. unfold contains, exactly. cbn [fst snd]. rewrite units_is. lra. Qed.

  Lemma plus_contains {a b x y} : contains a x -> contains b y -> contains (plus a b) (x + y).
  Proof. unfold contains. simpl. rewrite !plus_IZR. lra. Qed.

  Lemma negated_contains {a x} : contains a x -> contains (negated a) (- x).
  Proof. unfold contains. simpl. rewrite !opp_IZR. lra. Qed.

  Lemma over_contains {a x} d : (0 < d)%Z -> contains a x -> contains (over a d) (x / IZR d).
  Proof.
    intros D [Low High]. pose proof (IZR_lt _ _ D).
    split; [apply floor_le | apply le_ceiling]; trivial;
      now replace (x / IZR d * scale * IZR d) with (x * scale) by (field; lra).
  Qed.

  Lemma size_bounds {a x} : contains a x -> - IZR (size a) <= x * scale <= IZR (size a).
  Proof.
    intros [Low High]. pose proof (IZR_le _ _ (Z.le_max_l (snd a) (- fst a))).
    pose proof (IZR_le _ _ (Z.le_max_r (snd a) (- fst a))) as Left. rewrite opp_IZR in Left. unfold size. lra.
  Qed.

  Definition whole (a : interval) : option Z :=
    let n := floor (fst a) in if ((fst a =? snd a) && (units n =? fst a))%Z%bool then Some n else None.

  Lemma whole_is {a x n} : contains a x -> whole a = Some n -> x = IZR n.
  Proof.
    unfold whole, contains. destruct (Z.eqb_spec (fst a) (snd a)) as [<-|]; [|easy].
    destruct (Z.eqb_spec (units (floor (fst a))) (fst a)) as [Same|]; [|easy]. intros Inside [= <-].
    rewrite <- Same, units_is in Inside. pose proof scale_positive. nra.
  Qed.

  Definition times (a b : interval) : interval :=
    let (l, h) := a in let (m, k) := b in
    if ((0 <=? l) && (0 <=? m))%Z%bool then (floor (l * m), ceiling (h * k))
    else
      let '(q, r, s, t) := (l * m, l * k, h * m, h * k)%Z in
      (floor (Z.min (Z.min q r) (Z.min s t)), ceiling (Z.max (Z.max q r) (Z.max s t))).

  Lemma above_corners l h m k x y (n : Z) : IZR l <= x <= IZR h -> IZR m <= y <= IZR k ->
    (n <= l * m /\ n <= l * k /\ n <= h * m /\ n <= h * k)%Z -> IZR n <= x * y.
  Proof.
    intros X Y (Q%IZR_le & R%IZR_le & S%IZR_le & T%IZR_le). rewrite mult_IZR in *.
    assert (IZR n <= IZR l * y) by (destruct (Rle_dec 0 (IZR l)); nra).
    assert (IZR n <= IZR h * y) by (destruct (Rle_dec 0 (IZR h)); nra).
    destruct (Rle_dec 0 y); nra.
  Qed.

  Lemma times_contains {a b x y} : contains a x -> contains b y -> contains (times a b) (x * y).
  Proof.
    destruct a as [l h], b as [m k]. unfold contains, times. cbn [fst snd]. intros X Y.
    assert (L : (l <= h)%Z) by (apply le_IZR; lra). assert (M : (m <= k)%Z) by (apply le_IZR; lra).
    assert (Both : forall low high, (low <= l * m /\ low <= l * k /\ low <= h * m /\ low <= h * k)%Z ->
        (l * m <= high /\ l * k <= high /\ h * m <= high /\ h * k <= high)%Z ->
        IZR (floor low) <= x * y * scale <= IZR (ceiling high)).
    { intros low high Low High. split; [apply floor_below | apply ceiling_above].
      - pose proof (above_corners _ _ _ _ _ _ _ X Y Low). lra.
      - pose proof (above_corners (- h) (- l) m k (- (x * scale)) (y * scale) (- high)) as Mirror.
        rewrite !opp_IZR in Mirror. specialize (Mirror ltac:(lra) Y ltac:(lia)). lra. }
    destruct (Z.leb_spec 0 l), (Z.leb_spec 0 m); cbn [andb fst snd]; apply Both; first [lia | nia].
  Qed.

  Definition least_quotient (n : Z) (b : interval) := (units n / if n <? 0 then fst b else snd b)%Z.

  Lemma least_quotient_below n b x y : (0 < fst b)%Z -> IZR n <= x * scale -> contains b y ->
    IZR (least_quotient n b) <= x / y * scale.
  Proof.
    intros B N [Low High]. pose proof scale_positive. pose proof (IZR_lt _ _ B).
    assert (Y : 0 < y) by nra. replace x with (x / y * y) in N by (field; lra). revert N. generalize (x / y).
    intros q N. unfold least_quotient. destruct (Z.ltb_spec n 0) as [Sign%IZR_lt | Sign%IZR_le];
      (apply floor_le; [apply lt_IZR; lra|]); rewrite units_is.
    - assert (IZR n <= q * IZR (fst b)) by (destruct (Rle_dec 0 q); nra). nra.
    - assert (0 <= q) by nra. assert (IZR n <= q * IZR (snd b)) by nra. nra.
  Qed.

  Definition by_positive (a b : interval) : option interval :=
    if (0 <? fst b)%Z then Some (least_quotient (fst a) b, - least_quotient (- snd a) b)%Z else None.

  Lemma by_positive_fits {a b x y} : contains a x -> contains b y -> fits (by_positive a b) (x / y).
  Proof.
    intros [Low High] Y. unfold by_positive. destruct (Z.ltb_spec 0 (fst b)) as [B|]; [|exact I].
    split; [now apply least_quotient_below|]. cbn [snd].
    pose proof (least_quotient_below (- snd a) b (- x) y B) as Mirror. rewrite opp_IZR in *.
    specialize (Mirror ltac:(lra) Y). unfold Rdiv in *. lra.
  Qed.

  Definition quotient (a b : interval) :=
    if (snd b <? 0)%Z then by_positive (negated a) (negated b) else by_positive a b.

  Lemma quotient_fits {a b x y} : contains a x -> contains b y -> fits (quotient a b) (x / y).
  Proof.
    intros X Y. unfold quotient. destruct (Z.ltb_spec (snd b) 0) as [B%IZR_lt|]; [|now apply by_positive_fits].
    replace (x / y) with (- x / - y) by (field; destruct Y; intros ->; lra).
    apply by_positive_fits; now apply negated_contains.
  Qed.

  Fixpoint repeated (a : interval) (n : nat) := match n with O => exactly 1 | S k => times a (repeated a k) end.

  Definition power (a : interval) (n : nat) :=
    repeated (if Nat.even n then (Z.max (Z.max (fst a) (- snd a)) 0, size a) else a) n.

  Lemma repeated_contains {a x} n : contains a x -> contains (repeated a n) (x ^ n).
  Proof. intro X. induction n; [apply exactly_contains | now apply times_contains]. Qed.

  Lemma power_contains {a x} n : contains a x -> contains (power a n) (x ^ n).
  Proof.
    intro X. unfold power. destruct (Nat.even n) eqn:Even; [|now apply repeated_contains].
    rewrite <- (Rabs_pos_eq _ (even_power x n Even)), <- RPow_abs. apply repeated_contains.
    pose proof (size_bounds X). pose proof scale_positive. destruct X. unfold contains. cbn [fst snd].
    repeat apply Z.max_case; rewrite ?opp_IZR; unfold Rabs; destruct (Rcase_abs x); nra.
  Qed.

  Definition root (a : interval) : option interval :=
    if (0 <=? fst a)%Z then Some (Z.sqrt (units (fst a)), Z.sqrt_up (units (snd a))) else None.

  Lemma root_fits {a x} : contains a x -> fits (root a) (sqrt x).
  Proof.
    intros [Low High]. unfold root. destruct (Z.leb_spec 0 (fst a)) as [A%IZR_le|]; [|exact I].
    pose proof scale_positive. assert (X : 0 <= x) by nra. pose proof (sqrt_pos x).
    assert (Square : sqrt x * scale * (sqrt x * scale) = x * scale * scale) by (rewrite <- (sqrt_sqrt x X) at 3; ring).
    destruct (Z.sqrt_spec (units (fst a))) as [Below%IZR_le _]; [apply le_IZR; rewrite units_is; nra|].
    destruct (Z.sqrt_sqrt_up_spec (units (snd a))) as [_ Above%IZR_le]; [apply le_IZR; rewrite units_is; nra|].
    pose proof (IZR_le _ _ (Z.sqrt_up_nonneg (units (snd a)))). rewrite mult_IZR, units_is in Below, Above.
    split; apply Rsqr_incr_0_var; unfold Rsqr; cbn [fst snd]; nra.
  Qed.

  (* exp *)

  Fixpoint bracket (r : R) (n more : nat) : R :=
    match more with O => 1 | S k => r * bracket r (S n) k / INR (S n) + 1 end.

  Lemma bracket_bounds r more : - / 2 <= r <= / 2 -> forall n, 0 <= bracket r n more <= 2.
  Proof.
    intro Small. induction more as [|k IH]; intro n; cbn [bracket]; [lra|]. specialize (IH (S n)).
    assert (1 <= INR (S n)) by (rewrite S_INR; pose proof (pos_INR n); lra).
    assert (-1 <= r * bracket r (S n) k <= 1) as Product by nra. revert Product.
    replace (r * bracket r (S n) k) with (r * bracket r (S n) k / INR (S n) * INR (S n)) at 1 2 by (field; lra).
    generalize (r * bracket r (S n) k / INR (S n)). intros. nra.
  Qed.

  Lemma series_brackets r more : forall n, E1 r (n + more) = E1 r n + / INR (fact n) * r ^ n * (bracket r n more - 1).
  Proof.
    induction more as [|k IH]; intro n; [rewrite Nat.add_0_r; simpl; ring|].
    rewrite <- Nat.add_succ_comm, IH. unfold E1. cbn [sum_f_R0 bracket]. rewrite fact_simpl, mult_INR.
    cbn [pow]. field. split; [now apply not_0_INR | apply INR_fact_neq_0].
  Qed.

  Fixpoint horner (r : interval) (n terms : nat) : interval :=
    match terms with
    | O => (0%Z, units 2)
    | S k => plus (over (times r (horner r (S n) k)) (Z.of_nat (S n))) (exactly 1)
    end.

  Lemma horner_contains {a r} terms : contains a r -> - / 2 <= r <= / 2 -> contains (horner a 0 terms) (exp r).
  Proof.
    intros A Small. pose proof scale_positive as Scale.
    assert (Partial : forall more n, contains (horner a n terms) (bracket r n (terms + more))).
    { intro more. induction terms as [|k IH]; intro n.
      - pose proof (bracket_bounds r more Small n). unfold contains. cbn [horner fst snd Nat.add]. rewrite units_is. nra.
      - cbn [horner bracket Nat.add]. rewrite INR_IZR_INZ.
        apply plus_contains, exactly_contains. now apply over_contains, times_contains. }
    assert (Near : forall d, d > 0 -> exists y, contains (horner a 0 terms) y /\ - d < (y - exp r) * scale < d).
    { intros d D. destruct (E1_cvg r (d / scale)) as [more Close]; [now apply Rdiv_lt_0_compat|].
      exists (bracket r 0 (terms + more)). split; [apply Partial|].
      specialize (Close (0 + (terms + more))%nat ltac:(lia)). rewrite series_brackets in Close.
      apply Rabs_def2 in Close. unfold E1 in Close. simpl in Close.
      replace d with (d / scale * scale) by (field; lra). nra. }
    split; apply le_epsilon; intros d D; destruct (Near d D) as [y [[] ]]; lra.
  Qed.

  Fixpoint squared (a : interval) (n : nat) := match n with O => a | S k => let b := squared a k in times b b end.

  Definition length (n : Z) := if (n =? 0)%Z then 0%Z else (Z.log2 n + 1)%Z.

  Definition exponential (a : interval) : option interval :=
    let margin := (Z.sqrt p + 1)%Z in
    let squarings := Z.to_nat (length (size a) + margin - p) in
    let r := over a (2 ^ Z.of_nat squarings) in
    if (2 * size r <=? units 1)%Z then Some (squared (horner r 0 (Z.to_nat (p / (margin + 1) + 1))) squarings) else None.

  Lemma exponential_fits {a x} : contains a x -> fits (exponential a) (exp x).
  Proof.
    intro X. unfold exponential. generalize (Z.to_nat (length (size a) + (Z.sqrt p + 1) - p)). intro n.
    pose proof (over_contains (2 ^ Z.of_nat n) ltac:(lia) X) as Reduced. rewrite <- pow_IZR in Reduced.
    revert Reduced. generalize (over a (2 ^ Z.of_nat n)). intros r Reduced.
    destruct (Z.leb_spec (2 * size r) (units 1)) as [Small%IZR_le|]; [|exact I]. rewrite mult_IZR, units_is in Small.
    pose proof (size_bounds Reduced). pose proof scale_positive.
    pose proof (horner_contains (Z.to_nat (p / (Z.sqrt p + 1 + 1) + 1)) Reduced ltac:(nra)) as Start.
    revert Start. clear. generalize (horner r 0 (Z.to_nat (p / (Z.sqrt p + 1 + 1) + 1))). intro i. revert x.
    induction n as [|k IH]; intros x Start; [now replace x with (x / 2 ^ 0) by (simpl; field)|].
    replace x with (x / 2 + x / 2) by field. rewrite exp_plus.
    replace (x / 2 ^ S k) with (x / 2 / 2 ^ k) in Start by (simpl; field; apply pow_nonzero; lra).
    apply times_contains; now apply IH.
  Qed.

  (* ln *)

  Definition over_exp (a : interval) (y : Z) :=
    if (y <? 0)%Z then bind (exponential (negated (y, y))) (fun e => Some (times a e))
    else bind (exponential (y, y)) (quotient a).

  Lemma point_contains y : contains (y, y) (IZR y / scale).
  Proof. pose proof scale_positive. unfold contains. simpl. split; right; field; lra. Qed.

  Lemma over_exp_fits {a x} y : contains a x -> fits (over_exp a y) (x / exp (IZR y / scale)).
  Proof.
    intro X. unfold over_exp. destruct (y <? 0)%Z.
    - apply (bind_fits (exponential_fits (negated_contains (point_contains y)))). rewrite exp_Ropp.
      intros e E. now apply times_contains.
    - apply (bind_fits (exponential_fits (point_contains y))). intros e E. now apply quotient_fits.
  Qed.

  (* A round for each power of three up to the precision. *)
  Fixpoint halley (middle y reach : Z) (fuel : nat) : option Z :=
    match fuel with
    | S k =>
        if (p <? reach)%Z then Some y else
        bind (over_exp (middle, middle) y) (fun z =>
        bind (quotient (plus z (negated (exactly 1))) (plus z (exactly 1))) (fun step =>
        halley middle (y + 2 * fst step) (3 * reach) k))
    | O => Some y
    end.

  Definition logarithm (a : interval) : option interval :=
    if (fst a <=? 0)%Z then None else
    let middle := ((fst a + snd a) / 2)%Z in
    bind (halley middle (units ((length middle - p - 1) * 693147) / 1000000) 3 20) (fun y =>
    bind (over_exp a y) (fun z =>
    bind (quotient (exactly 1) z) (fun inverse =>
    Some (plus (y, y) (fst (plus (negated inverse) (exactly 1)), snd (plus z (negated (exactly 1)))))))).

  Lemma logarithm_fits {a x} : contains a x -> fits (logarithm a) (ln x) /\ (logarithm a <> None -> x > 0).
  Proof.
    intro X. unfold logarithm. destruct (Z.leb_spec (fst a) 0) as [|A%IZR_lt]; [easy|]. pose proof scale_positive.
    assert (Positive : 0 < x) by (destruct X; nra). split; [|trivial].
    destruct (halley _ _ 3 20) as [y|]; [cbn [bind] | exact I].
    apply (bind_fits (over_exp_fits y X)). intros z Z. set (guess := IZR y / scale) in *.
    apply (bind_fits (quotient_fits (exactly_contains 1) Z)). intros inverse Inverse.
    replace (ln x) with (guess + (ln x + - guess)) by ring. apply (plus_contains (point_contains y)).
    destruct (plus_contains (negated_contains Inverse) (exactly_contains 1)) as [Low _].
    destruct (plus_contains Z (negated_contains (exactly_contains 1))) as [_ High].
    pose proof (exp_ineq1_le (ln x + - guess)) as Upper. pose proof (exp_ineq1_le (- (ln x + - guess))) as Lower.
    rewrite exp_Ropp in Lower. rewrite exp_plus, exp_Ropp, (exp_ln x Positive) in Upper, Lower. unfold Rdiv in *.
    split; [eapply Rle_trans; [exact Low|] | eapply Rle_trans; [|exact High]]; nra.
  Qed.

  Fixpoint squaring (a : interval) (n : positive) : interval :=
    match n with
    | xH => a
    | xO k => let half := squaring a k in times half half
    | xI k => let half := squaring a k in times a (times half half)
    end.

  Lemma squaring_contains {a x} n : contains a x -> contains (squaring a n) (x ^ Pos.to_nat n).
  Proof.
    intro X. induction n; cbn [squaring]; [rewrite Pos2Nat.inj_xI | rewrite Pos2Nat.inj_xO | now rewrite pow_1];
      cbn [pow Nat.mul]; rewrite Nat.add_0_r, pow_add; auto using times_contains.
  Qed.

  Definition whole_power (a : interval) (n : Z) : option interval :=
    match n with Z0 => None | Zpos k => Some (squaring a k) | Zneg k => quotient (exactly 1) (squaring a k) end.

  Definition any_power (a b : interval) : option interval :=
    if (fst a <=? 0)%Z then bind (whole b) (whole_power a) else bind (logarithm a) (fun l => exponential (times b l)).

  Definition raised (a b : interval) : option interval :=
    match bind (whole b) (fun n => if ((0 <=? n) && (n <=? 1000))%Z%bool then Some n else None) with
    | Some n => Some (power a (Z.to_nat n))
    | None => any_power a b
    end.

  Lemma raised_fits {a b x y} : contains a x -> contains b y -> fits (raised a b) (real_power x y).
  Proof.
    intros X Y. unfold raised.
    assert (General : fits (any_power a b) (real_power x y)).
    { unfold any_power. destruct (fst a <=? 0)%Z.
      { destruct (whole b) as [n|] eqn:Whole; [|exact I]. rewrite (whole_is Y Whole), power_integer.
        destruct n as [|k|k]; [exact I | exact (squaring_contains k X) |]. cbn [bind whole_power powerRZ].
        rewrite <- (Rmult_1_l (/ _)). exact (quotient_fits (exactly_contains 1) (squaring_contains k X)). }
      destruct (logarithm_fits X) as [Log Positive]. destruct (logarithm a); [|exact I].
      rewrite power_positive by now apply Positive. now apply exponential_fits, times_contains. }
    destruct (whole b) as [n|] eqn:Whole; [cbn [bind] | exact General].
    destruct (Z.leb_spec 0 n); [|exact General]. destruct (n <=? 1000)%Z; [|exact General]. cbn [andb fits].
    rewrite (whole_is Y Whole), power_integer, <- (Z2Nat.id n), <- pow_powerRZ, Nat2Z.id by easy.
    now apply power_contains.
  Qed.

  (* pi *)

  (* The two powers in the term [n], the sum of the terms before it, and the sum before that. *)
  Fixpoint hutton (n : nat) : interval * interval * interval * interval :=
    match n with
    | O => (over (exactly 8) 3, over (exactly 4) 7, exactly 0, exactly 0)
    | S k =>
        let '(third, seventh, sum, _) := hutton k in
        let term := over (plus third seventh) (Z.of_nat (2 * k + 1)) in
        (over third 9, over seventh 49, plus sum (if Nat.even k then term else negated term), sum)
    end.

  Fixpoint terms_before (n : nat) := match n with O => 0 | S k => terms_before k + 4 * tg_alt PI_2_3_7_tg k end.

  Lemma hutton_contains n : let '(third, seventh, sum, last) := hutton n in
    contains third (8 * (/ 3) ^ (2 * n + 1)) /\ contains seventh (4 * (/ 7) ^ (2 * n + 1)) /\
    contains sum (terms_before n) /\ contains last (terms_before (pred n)).
  Proof.
    induction n as [|k IH]; cbn [hutton].
    - change (2 * 0 + 1)%nat with 1%nat. rewrite !pow_1. repeat apply conj with (A := contains _ _);
        first [apply (over_contains 3) | apply (over_contains 7) | idtac]; now try apply exactly_contains.
    - destruct (hutton k) as [[[third seventh] sum] last]. destruct IH as (Third & Seventh & Sum & _).
      replace (2 * S k + 1)%nat with (S (S (2 * k + 1))) by lia. cbn [pow terms_before pred].
      pose proof (over_contains (Z.of_nat (2 * k + 1)) ltac:(lia) (plus_contains Third Seventh)) as Term.
      rewrite <- INR_IZR_INZ in Term. repeat apply conj with (A := contains _ _); trivial.
      + replace (8 * _) with (8 * (/ 3) ^ (2 * k + 1) / 9) by field. now apply over_contains.
      + replace (4 * _) with (4 * (/ 7) ^ (2 * k + 1) / 49) by field. now apply over_contains.
      + apply (plus_contains Sum). unfold tg_alt, PI_2_3_7_tg, Ratan_seq.
        destruct (Nat.even k) eqn:Even.
        * apply Nat.even_spec in Even as [j ->]. rewrite pow_1_even. unfold contains, Rdiv in *. lra.
        * assert (Nat.Odd k) as [j ->] by (apply Nat.odd_spec; unfold Nat.odd; now rewrite Even).
          apply negated_contains in Term. rewrite (Nat.add_1_r (2 * j)) in *. rewrite pow_1_odd.
          unfold contains, Rdiv in *. lra.
  Qed.

  Definition pi : interval := let '(_, _, sum, last) := hutton (S (S (2 * Z.to_nat (p / 6)))) in (fst sum, snd last).

  Lemma pi_contains : contains pi PI.
  Proof.
    unfold pi. generalize (Z.to_nat (p / 6)). intro n. pose proof (hutton_contains (S (S (2 * n)))) as Sums.
    destruct (hutton _) as [[[third seventh] sum] last]. destruct Sums as (_ & _ & [Low _] & [_ High]).
    assert (Partial : forall k, terms_before (S k) = 4 * sum_f_R0 (tg_alt PI_2_3_7_tg) k)
      by (induction k as [|k IH]; cbn [terms_before sum_f_R0] in *; lra).
    cbn [pred] in High. rewrite Partial in Low, High. pose proof (PI_2_3_7_ineq n). pose proof scale_positive.
    split; cbn [fst snd]; nra.
  Qed.
End Precision.
