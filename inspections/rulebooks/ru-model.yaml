name: ru-model
extends: ru-2002
title:
  en: Model Rules of Technical Operation, Russian Ministry of Transport
  ru: Типовые правила технической эксплуатации метрополитена, Минтранс России
  uk: Типові правила технічної експлуатації метрополітену, Мінтранс Росії

certificates:
  knowledge_test:
    # The three years are set for those who run traffic or serve passengers, and not for maintainers.
    rule_for:
      posts: [duty_officer, station_master, dispatcher, escalator_operator]
      source: {doc: ru-model, clause: 206}

procedures:
  turnout.trailing:
    faults:
      trailed: &own {source: {standing: rule}}
    followed_by:
      turnout.after_trailing: *own
  track.flooding:
    checks:
      flooding:
        limits:
          - {when: "water_level in ['head', 'above_head']", forbidden: true, speed_limit_kmh: 10}
          - {when: passport.setting == 'tunnel', forbidden: true, speed_limit_kmh: 35}
          - {forbidden: true, speed_limit_kmh: 20}
        source: {doc: ru-model, clause: 29}
  track.visibility:
    checks:
      visibility:
        limits:
          - {when: visibility_m <= 10, forbidden: true, outcome: unfit, speed_limit_kmh: 10}
          - {forbidden: true}
        source: {doc: ru-model, clause: "27, 28"}
  tunnel.walk: &lining
    faults:
      lining_damaged:
        outcome: unfit
        source: {doc: ru-model, clause: 91}
  tunnel.levelling: *lining
  lift.check:
    checks:
      passed: *own

periods:
  track_recording:
    source: {doc: ru-model, clause: "90, 103"}
  clearance_run:
    source: {doc: ru-model, clause: 90}
  rail_flaw_detection:
    source: {doc: ru-model, clause: 91, standing: operator}
  tunnel_levelling:
    by_age:
      - {under_years: 5, every: {months: 12}}
      - {up_to_years: 10, every: {months: 36}}
      - {every: {months: 60}}
    blocks: true
    source: {doc: ru-model, clause: 91}
  turnout_inspection:
    source: {doc: ru-model, clause: 93}

warnings:
  first_trains: *own
  after_trailing: *own

window:
  least: *own
  for_machines: *own

events:
  line_or_level:
    source: {doc: ru-model, clause: 103}
  heavy_lining: *own
  lift: *own
  rail_change: *own
  switch_change: *own
  listed_work: *own
