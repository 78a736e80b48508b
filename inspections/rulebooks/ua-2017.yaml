name: ua-2017
extends: ru-2002
title:
  en: Instruction on train movement and shunting on Ukraine’s metros, 2017
  ru: Инструкция по движению поездов и маневровой работе на метрополитенах Украины, 2017
  uk: Інструкція з руху поїздів і маневрової роботи на метрополітенах України, 2017

# The instruction has no wheel, switch or escalator figures, and those inherited are not Ukrainian law.
inherited_is_provisional: true

roles:
  # VIII.4.3
  closing_requester:
    label: {en: "Track or tunnel foreman, from assistant up", ru: "Дорожный или тоннельный мастер, от помощника и выше", uk: "Майстер шляховий або тунельний, від помічника і вище"}
    meaning: performed
    posts: [assistant_track_foreman, track_foreman, assistant_tunnel_foreman, tunnel_foreman, district_head, service_head, metro_head]
  # VIII.2.13 calls for a commission, and leaves its members to the metro.
  commission_member:
    label: {en: Member of the commission, ru: Член комиссии, uk: Член комісії}
    meaning: checked
    right: supervise
  works_commission_chair:
    label: {en: Chair of the commission, ru: Председатель комиссии, uk: Голова комісії}
    meaning: approved
    posts: [depot_head, district_head, service_head, metro_head]

actions:
  closing:
    signers: [closing_requester, dispatcher]

procedures:
  works_unit.inspection:
    signers: [worker, commission_member, works_commission_chair]
    checks:
      battery: &own {source: {standing: rule}}
    faults:
      brakes: *own
      wheelset: *own
      frame_crack: *own
      compressor: *own
      shaft_guard: *own
      engine: *own
      coupler: *own
      transmission: *own
      speedometer: *own
      gauges: *own
      signal_devices: *own
      fuel_leak: *own
      train_radio: *own
      fire_equipment: *own
      derailed: *own
      collided: *own
  works_train.formation:
    checks:
      trailers: *own
      trailing_mass: *own
      locomotive_at_each_end: *own
    tables:
      ratings: *own
  turnout.trailing:
    faults:
      trailed: &trailing {source: {doc: ua-2017, clause: IV.4.9}}
    followed_by:
      turnout.after_trailing: *trailing
  track.flooding:
    checks:
      # The text is silent on water exactly at the head; this is the safer reading.
      flooding:
        limits:
          - {when: "water_level in ['head', 'above_head']", forbidden: true, outcome: unfit, speed_limit_kmh: 10}
          - when: passport.setting == 'tunnel'
            forbidden: true
            speed_limit_kmh: 35
            note:
              en: Works trains keep to 25 km/h (VIII.3.14).
              ru: Хозяйственные поезда — не более 25 км/ч (VIII.3.14).
              uk: Господарські поїзди — не більше 25 км/год (VIII.3.14).
          - {forbidden: true, speed_limit_kmh: 15}
        source: {doc: ua-2017, clause: "III.7.8, III.7.9"}
  track.visibility:
    checks:
      visibility:
        source: {doc: ua-2017, clause: III.7.1–III.7.3}

periods:
  # The clause names no brake test, so that period stays provisional.
  works_unit_inspection:
    source: {doc: ua-2017, clause: VIII.2.13}
  works_unit_servicing:
    extendable: false

warnings:
  ranks:
    foreman: {emergency_only: true, source: &terms {doc: ua-2017, clause: VI.1.5}}
    district: {source: *terms}
    # Five days exactly already need the head of the metro.
    service: {exclusive: true, source: *terms}
    metro: {source: *terms}
  cancelled_by: equal_rank
  numbered: monthly
  first_trains: &listed {source: {doc: ua-2017, clause: VI.1.3}}
  after_trailing: {speed_limit_kmh: 5, source: {doc: ua-2017, clause: IV.4.9}}

events:
  heavy_lining: *listed
  lift: *listed
  rail_change: *listed
  switch_change: *listed
  listed_work: *listed
